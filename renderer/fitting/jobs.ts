import { findPointsJob, findTurntableJob } from '../../app/editing/find-points.ts';
import { measureDistances } from '../../app/fitting/assess/measure-distances.ts';
import { type FitReport, type FitRequest, fitCloud } from '../../app/fitting/fit-cloud.ts';
import type { SolidKernel } from '../../app/fitting/method.ts';
import type { Model } from '../../app/fitting/model.ts';
import { drawSectionJob } from '../../app/fitting/slicing/drawing.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import { type Deviation, summariseDeviation } from '../../app/metrology/deviation.ts';
import { type AnyJob, type Job, partOf } from '../../app/parallel/job.ts';
import { renderThumbnail } from '../../app/report/thumbnail.ts';
import type { DisplayMesh } from '../viewport/engine/display-mesh.ts';
import { compareJob, comparisonReportJob } from './compare-jobs.ts';
import { previewOf, type ShownModel, showModel } from './show-model.ts';

/** Previews may take no more than this share of a fit's time. */
const PREVIEW_SHARE = 0.15;

export interface Prepared {
  shown: ShownModel;
  /** Per point that was sent. */
  distances: Float32Array;
  deviation: Deviation;
}

export interface Fit extends Prepared {
  model: Model;
  report: FitReport;
  thumbnail: Uint8Array;
}

/** What the page may ask of the fitting worker, by name. */
export interface WindowJobs {
  fit: Job<{ cloud: PointCloud; request: FitRequest }, Fit, DisplayMesh>;
  prepare: Job<{ model: Model; positions: Float64Array }, Prepared>;
  find: typeof findPointsJob;
  turntable: typeof findTurntableJob;
  section: typeof drawSectionJob;
  compare: typeof compareJob;
  comparisonReport: typeof comparisonReportJob;
}

function prepare(model: Model, positions: Float64Array, distances: Float32Array): Prepared {
  return { shown: showModel(model, positions, distances), distances, deviation: summariseDeviation(distances) };
}

function paced(send: (preview: DisplayMesh) => void): (model: Model) => void {
  let notBefore = 0;
  return (model) => {
    const start = performance.now();
    if (start < notBefore || model.faces.length === 0) return;
    send(previewOf(model));
    notBefore = start + (performance.now() - start) / PREVIEW_SHARE;
  };
}

export function windowJobs(solids: SolidKernel): AnyJob[] {
  const runs: { [Name in keyof WindowJobs]: WindowJobs[Name]['run'] } = {
    async fit({ cloud, request }, context) {
      const preview = context.preview && paced(context.preview);
      const { model, report, distances } = await fitCloud(cloud, request, {
        ...partOf(context, 0, 0.9),
        preview,
        solids,
      });
      context.progress('Drawing the model', 0.9);
      return {
        model,
        report,
        thumbnail: renderThumbnail({ model, cloud }),
        ...prepare(model, cloud.positions, distances),
      };
    },
    async prepare({ model, positions }, { pool, progress }) {
      progress('Measuring the deviation', 0.1);
      const distances = await measureDistances(model.faces, positions, pool);
      progress('Drawing the model', 0.7);
      return prepare(model, positions, distances);
    },
    find: findPointsJob.run,
    turntable: findTurntableJob.run,
    section: drawSectionJob.run,
    compare: compareJob.run,
    comparisonReport: comparisonReportJob.run,
  };
  return Object.entries(runs).map(([name, run]) => ({ name, run }));
}
