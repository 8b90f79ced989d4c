import type { LineProbe } from '../../devices/line-probe.ts';
import { filterPoints, joinClouds, type PointCloud } from '../../geometry/cloud.ts';
import { rms } from '../../geometry/statistics.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import type { Model } from '../model.ts';
import { AXES, asXy } from './layer.ts';
import { Network, type NetworkPlan, type Patch } from './network.ts';
import { networkModel } from './network-model.ts';
import { type Pass, refineNetwork } from './refine.ts';

/** The share of the difference between opposite edges that the inside of a patch may be wrong by. */
const EDGE_DOUBT = 0.5;
/** A few readings can miss the worst of a patch. */
const CHECK_MARGIN = 1.5;

/** The edges of the patches so far and of those that are to be split, as polylines of flat xyz. */
export interface PatchOutlines {
  lines: Float64Array[];
  over: Float64Array[];
}

export interface RemeasureWatcher {
  /** After each line or check. */
  onReadings?(cloud: PointCloud, level: number): Promise<void> | void;
  onPass?(outlines: PatchOutlines): void;
}

export interface Remeasured {
  network: Network;
  model: Model;
  cloud: PointCloud;
  passes: Pass[];
  firstPassReadings: number;
  readings: number;
}

/** A Coons patch knows nothing of how the shape changes from one edge to the opposite one. This is how much it does. */
function edgeDifference(network: Network, { from, to }: Patch): number {
  const differences = AXES.map((axis) => {
    const along = evenBreaks(8, from[axis], to[axis]);
    const apart = along.map(
      (at) => network.heightAt(...asXy(axis, at, to[1 - axis])) - network.heightAt(...asXy(axis, at, from[1 - axis])),
    );
    return rms(apart.map((value, i) => value - apart[0] - ((apart[8] - apart[0]) * i) / 8));
  });
  const rise = (axis: 0 | 1): number => {
    const middle = (from[1 - axis] + to[1 - axis]) / 2;
    return (
      (network.heightAt(...asXy(axis, to[axis], middle)) - network.heightAt(...asXy(axis, from[axis], middle))) /
      (to[axis] - from[axis])
    );
  };
  return Math.max(...differences) / Math.hypot(1, rise(0), rise(1));
}

/** Reads along the diagonal of a first-pass patch, and at the middle of a smaller one. */
async function checkedError(network: Network, probe: LineProbe, { level, from, to }: Patch): Promise<number> {
  const at = (share: number): [number, number] => [
    from[0] + share * (to[0] - from[0]),
    from[1] + share * (to[1] - from[1]),
  ];
  const reach = level === 0 ? 0.25 : 0;
  const points = await probe({
    from: at(0.5 - reach),
    to: at(0.5 + reach),
    pitch: Math.hypot(to[0] - from[0], to[1] - from[1]) / 4,
  });
  const misses: number[] = [];
  for (let i = 0; i < points.length; i += 3)
    if (!Number.isNaN(points[i + 2])) misses.push(network.distanceTo(points[i], points[i + 1], points[i + 2]));
  return rms(misses) || 0;
}

function outline(network: Network, corners: [number, number][], steps: number): Float64Array {
  const places = corners
    .slice(1)
    .flatMap(([x, y], k) =>
      evenBreaks(steps).map((t) => [corners[k][0] + t * (x - corners[k][0]), corners[k][1] + t * (y - corners[k][1])]),
    );
  return Float64Array.from(places.flatMap(([x, y]) => [x, y, network.heightAt(x, y)]));
}

function outlinesOf(network: Network, over: Patch[]): PatchOutlines {
  const steps = (from: number[], to: number[]): number =>
    Math.ceil((2 * Math.hypot(to[0] - from[0], to[1] - from[1])) / network.plan.pitch);
  return {
    lines: network.lines.map(({ from, to }) => outline(network, [from, to], steps(from, to))),
    over: over.map(({ from, to }) =>
      outline(network, [from, [to[0], from[1]], to, [from[0], to[1]], from], steps(from, to)),
    ),
  };
}

/**
 * Measures a relief with only the lines that it needs. The paper does not say how a patch's error is known before
 * its inside is measured. Here its edges decide where they can, and a few check readings otherwise.
 */
export async function remeasure(
  sensor: LineProbe,
  plan: NetworkPlan,
  watcher: RemeasureWatcher = {},
): Promise<Remeasured> {
  const parts: PointCloud[] = [];
  let [readings, firstPassReadings, level] = [0, 0, 0];
  const probe: LineProbe = async (line) => {
    const positions = await sensor(line);
    readings += positions.length / 3;
    parts.push(filterPoints({ positions }, (i) => !Number.isNaN(positions[3 * i + 2])));
    await watcher.onReadings?.(parts[parts.length - 1], level);
    return positions;
  };
  const network = new Network(plan, probe);
  const judge = async (patches: Patch[]): Promise<number[]> => {
    firstPassReadings ||= readings;
    const errors: number[] = [];
    for (const patch of patches) {
      const doubt = EDGE_DOUBT * edgeDifference(network, patch);
      const splitAnyway = doubt > plan.toleranceMm && patch.level < plan.levels;
      errors.push(
        splitAnyway
          ? doubt
          : (patch.level < plan.levels ? CHECK_MARGIN : 1) * (await checkedError(network, probe, patch)),
      );
    }
    return errors;
  };
  const passes = await refineNetwork(network, judge, (over) => {
    level++;
    watcher.onPass?.(outlinesOf(network, over));
  });
  return { network, model: networkModel(network), cloud: joinClouds(parts), passes, firstPassReadings, readings };
}
