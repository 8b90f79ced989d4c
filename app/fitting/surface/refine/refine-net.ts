import { countOf, selectPoints } from '../../../geometry/cloud.ts';
import { KdTree } from '../../../geometry/kd-tree.ts';
import { pointSpacing } from '../../../geometry/normals.ts';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import { sampleIndices } from '../../../geometry/random.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import type { FitContext, FitInput } from '../../method.ts';
import { diagonalOf, samplePositions } from '../../prepare/prepare-cloud.ts';
import { clampedSurfaceOf, DEGREE, isClosed, type Layout, type Net, respace, sizeOf } from '../net.ts';
import type { Workspace } from '../solve/kernel.ts';
import { prepareSystem, type Regularisation } from '../solve/normal-system.ts';
import { PointSet } from '../solve/point-set.ts';
import { type Solver, solveSystem } from '../solve/solvers.ts';
import { stiffenRings, stiffenThinCells } from '../solve/stiffen.ts';
import { keepAboveFloor } from './floor.ts';
import { planKnots } from './plan-knots.ts';
import { reseedFar, seedAll } from './seed.ts';
import { untangle, withHeightsOf } from './untangle.ts';
import { weighPoints } from './weigh.ts';

export interface RefineOptions extends Regularisation {
  solver: Solver;
  /** Whether points beyond the rim of the base are no part of the job. */
  insideOnly: boolean;
}

export interface Refined {
  net: Net;
  /** Every point of the cloud, projected onto the net. */
  points: PointSet;
  /** Whether the surface passes through itself somewhere. */
  crossed: boolean;
}

/** A larger cloud is first fitted by a sample of this size. */
const SAMPLE = 80_000;
const MOST_LEVELS = 12;
/** Beyond these a surface is too heavy for CAD systems to open with ease. */
const MOST_CONTROL_POINTS = { closedByDefault: 6000, closed: 30_000, open: 200_000 };

export function mostControlPoints({ wraps }: Layout, { toleranceIsDefault }: FitInput): number {
  if (!wraps) return MOST_CONTROL_POINTS.open;
  return toleranceIsDefault ? MOST_CONTROL_POINTS.closedByDefault : MOST_CONTROL_POINTS.closed;
}

/** Projection, refit and knot insertion (section 2.2) of one base surface against one set of points after another. */
class Refinement {
  net: Net;
  points!: PointSet;
  crossed = false;
  private readonly sizeMm: number;
  private readonly fineMm: number;
  private spacingMm = 0;
  private levels = 0;

  constructor(
    private readonly base: Net,
    private readonly input: FitInput,
    private readonly options: RefineOptions,
    private readonly context: FitContext,
  ) {
    this.net = base;
    this.sizeMm = diagonalOf(base.points);
    this.fineMm = Math.min(Math.max(input.toleranceMm, input.noiseMm), 1e-3 * this.sizeMm);
  }

  async take(points: PointSet): Promise<void> {
    this.points = points;
    const sample = samplePositions(points.cloud.positions, 10_000);
    this.spacingMm = pointSpacing(new KdTree(sample)) * Math.sqrt(sample.length / 3 / points.count);
    seedAll(points, this.net);
    await this.project();
  }

  /** Moves to `layout`, and refits there `rounds` times. */
  async fit(layout: Layout, rounds: number): Promise<void> {
    const { points, options, context, input } = this;
    context.progress('Fitting the surface', 1 - 0.8 ** this.levels++);
    const sound = layout === this.net ? this.net : respace(this.net, layout);
    const shape = respace(this.base, layout);
    this.net = sound;
    await points.locate(layout);
    for (let round = 1; round <= rounds; round++) {
      const release = points.workspace.memory.mark();
      // An earlier model is to be kept where there are no points; any other base is only a first guess.
      const system = await prepareSystem(points, this.net, options, shape, input.base ? shape : this.net);
      if (layout.poles.includes(true)) stiffenRings(system);
      stiffenThinCells(system, shape, this.spacingMm);
      this.net = (await solveSystem(system, options.solver, 1e-3 * this.fineMm)).net;
      release();
      if (input.floor && layout.wraps) this.net = keepAboveFloor(this.net, input.floor);
      if (round === rounds) this.unfold(sound);
      if (round === rounds) reseedFar(points, this.net, Math.max(5 * this.fineMm, 0.004 * this.sizeMm));
      await this.project();
    }
    context.preview?.({ faces: [{ surface: clampedSurfaceOf(this.net) }], solid: isClosed(this.net) });
  }

  /** Inserts knots until none would help, or until they have twice failed to. */
  async refine(pointsPerControl: number): Promise<void> {
    const { points, input } = this;
    const most = Math.min(mostControlPoints(this.net, input), points.count / pointsPerControl);
    for (let level = 0, least = Infinity, stalls = 0; level < MOST_LEVELS; level++) {
      const { layout, misfit } = planKnots(points, this.net, { ...input, mostControlPoints: most });
      stalls = misfit > 0.7 * least && points.count < 200 * sizeOf(this.net) ? stalls + 1 : 0;
      least = Math.min(least, misfit);
      if (!layout || stalls === 2) return;
      await this.fit(layout, 2);
    }
  }

  private unfold(before: Net): void {
    const { net: moved, points } = this;
    const kept = moved.wraps ? undefined : points.occupiedCells(moved);
    const { axes, variances } = principalAxes(this.base.points);
    // Over a flat base only sliding sideways makes folds, so the heights need not be given up.
    const lifted =
      variances[2] < 1e-6 * variances[1] ? untangle(moved, withHeightsOf(moved, before, axes[2]), kept) : undefined;
    ({ net: this.net, crossed: this.crossed } = lifted && !lifted.crossed ? lifted : untangle(moved, before, kept));
  }

  private async project(): Promise<void> {
    await this.points.project(this.net, this.fineMm);
    weighPoints(this.points, this.net, Math.max(this.input.noiseMm, this.fineMm), this.options.insideOnly);
  }
}

/** Even knots for a net that is written with this many control points, after coarser ones that lead up to it. */
function stepsTo([countU, countV]: [number, number], base: Net): Layout[] {
  const spans = [
    Math.max(base.poles.includes(true) ? 2 : 1, countU - DEGREE),
    Math.max(base.wraps ? 4 : 1, countV - DEGREE),
  ];
  const layoutAt = (coarseness: number): Layout => {
    const [breaksU, breaksV] = spans.map((count) => evenBreaks(Math.ceil(count / coarseness)));
    return { breaksU, breaksV, wraps: base.wraps, poles: base.poles };
  };
  const coarser = [64, 16, 4]
    .map(layoutAt)
    .filter(({ breaksU, breaksV }) => breaksU.length > base.breaksU.length && breaksV.length > base.breaksV.length);
  return [...coarser, layoutAt(1)];
}

/** Fits the base to the cloud, on the control net that the input fixes or on one refined to its tolerance. */
export async function refineNet(
  base: Net,
  input: FitInput,
  options: RefineOptions,
  workspace: Workspace,
  context: FitContext,
): Promise<Refined> {
  const { cloud, control } = input;
  const refinement = new Refinement(base, input, options, context);
  const sampled = countOf(cloud) > 2 * SAMPLE;
  await refinement.take(
    new PointSet(workspace, sampled ? selectPoints(cloud, sampleIndices(countOf(cloud), SAMPLE)) : cloud),
  );
  await refinement.fit(base, 3);
  const steps = control ? stepsTo(control, base) : [];
  for (const layout of steps.slice(0, -1)) await refinement.fit(layout, 2);
  if (!control) await refinement.refine(sampled ? 10 : 1.5);
  if (sampled) await refinement.take(new PointSet(workspace, cloud));
  if (sampled || control) await refinement.fit(steps.at(-1) ?? refinement.net, sampled ? 2 : 4);
  if (sampled && !control) await refinement.refine(1.5);
  return refinement;
}
