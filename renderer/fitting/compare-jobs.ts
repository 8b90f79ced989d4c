import type { Mesh } from '../../app/geometry/mesh.ts';
import { invert, transformPositions } from '../../app/geometry/rigid.ts';
import { type Comparison, compareCloud, comparisonNotes } from '../../app/metrology/compare.ts';
import type { DisplayUnit } from '../../app/metrology/readout.ts';
import { type Reference, referenceMesh } from '../../app/metrology/reference.ts';
import type { Job } from '../../app/parallel/job.ts';
import { type ComparisonSubject, comparisonReport } from '../../app/report/report.ts';

export interface Compared extends Comparison {
  /** The reference, in the cloud's frame. */
  mesh: Mesh;
  notes: string[];
}

export const compareJob: Job<{ positions: Float64Array; reference: Reference; bestFit: boolean }, Compared> = {
  name: 'compare',
  async run({ positions, reference, bestFit }, context) {
    const comparison = await compareCloud({ positions }, reference, { bestFit }, context);
    const { positions: vertices, triangles } = referenceMesh(reference);
    return {
      ...comparison,
      mesh: { positions: transformPositions(invert(comparison.referenceFromCloud), vertices), triangles },
      notes: comparisonNotes({ positions }, reference, comparison),
    };
  },
};

export const comparisonReportJob: Job<{ subject: ComparisonSubject; unit: DisplayUnit }, Uint8Array> = {
  name: 'comparisonReport',
  run: async ({ subject, unit }) => comparisonReport(subject, unit),
};
