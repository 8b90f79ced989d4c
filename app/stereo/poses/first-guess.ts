// Where the adjustment starts: which way the disk turned and, with no calibration, where its axis is.
import { frameFromAxes, type Rigid } from '../../geometry/rigid.ts';
import { addScaled, cross, dot, normalise, scale, toDegrees, toRadians, type Vec3 } from '../../geometry/vec3.ts';
import { eyeOf } from '../working-space.ts';
import { type Adjusted, adjust, assess, lossOf, type Observations, type Prior } from './bundle.ts';
import { anglePriors } from './priors.ts';
import { diskPoseOf, newTable, type Table } from './table.ts';

/** With no calibration the axis is put this far off, in mm, until a known length says better. */
const ASSUMED_DISTANCE = 500;
const TRIAL_TRACKS = 400;

function fewOf(observations: Observations): Observations {
  const every = Math.ceil(observations.tracks.length / TRIAL_TRACKS);
  return { ...observations, tracks: observations.tracks.filter((_, i) => i % every === 0) };
}

function bestOf(trials: Adjusted[], observations: Observations): Adjusted {
  const scale = 2 * Math.min(...trials.map((trial) => trial.error)) + 0.05;
  const losses = trials.map((trial) => lossOf(trial, observations, scale));
  return trials[losses.indexOf(Math.min(...losses))];
}

const reverse = (table: Table): Table => ({ ...table, nominal: table.nominal.map((angle) => -angle) });

/** The table with its angles as commanded, or negated if that explains the tracks much better. */
export function chooseDirection(table: Table, observations: Observations, axis: Prior[]): Table {
  const few = fewOf(observations);
  const reversed = reverse(table);
  if (assess(table, few).error < 0.5 * assess(reversed, few).error) return table;
  const priors = [...anglePriors(table.nominal.length, 0.5), ...axis];
  const [forward, backward] = [table, reversed].map((start) => adjust(start, few, priors, 4));
  return backward.error < 0.7 * forward.error ? reversed : table;
}

/** The same for an object with no features: the middle of its outline goes round the axis too, if it is off it. */
export function chooseDirectionByOutlines(table: Table, middles: Observations): Table {
  const [forward, backward] = [table, reverse(table)].map((each) => assess(each, middles));
  return forward.error > 1.5 && backward.error < 0.6 * forward.error ? backward.table : table;
}

/** The direction in the picture, pointing up where there is a choice, that is square to the features' movement. */
function acrossTheFlow({ tracks }: Observations): Vec3 {
  let [cosines, sines] = [0, 0];
  for (const { rays } of tracks) {
    const doubled = 2 * Math.atan2(rays[3] - rays[1], rays[2] - rays[0]);
    cosines += Math.cos(doubled);
    sines += Math.sin(doubled);
  }
  const flow = Math.atan2(sines, cosines) / 2;
  return [Math.sin(flow), -Math.cos(flow), 0];
}

/** Camera from disk, for an axis that crosses `ray`, looks like `up` in the picture and is seen from above. */
function diskAlong(ray: Vec3, up: Vec3, elevationDegrees: number): Rigid {
  const ahead = normalise(ray);
  const upright = normalise(addScaled(up, ahead, -dot(up, ahead)));
  const elevation = toRadians(elevationDegrees);
  const z = addScaled(scale(upright, Math.cos(elevation)), ahead, -Math.sin(elevation));
  const y = normalise(cross(ahead, z));
  return frameFromAxes(cross(y, z), y, z, scale(ahead, ASSUMED_DISTANCE));
}

export function elevationOf(table: Table): number {
  const [x, y, z] = eyeOf(diskPoseOf(table));
  return toDegrees(Math.atan2(z - table.pivot[2], Math.hypot(x, y)));
}

/** Finds the axis from the tracks alone. `middle` is the ray through the middle of all that the object sweeps. */
export function guessTable(observations: Observations, angles: number[], middle: Vec3, priors: Prior[]): Table {
  const few = fewOf(observations);
  const solveFor = (up: Vec3): Table => {
    const starts = [10, 35].flatMap((elevation) =>
      [1, -1].map((sign) =>
        newTable(
          diskAlong(middle, up, elevation),
          [0, 0, 0],
          angles.map((angle) => sign * angle),
        ),
      ),
    );
    return bestOf(
      starts.map((start) => adjust(start, few, priors, 8)),
      few,
    ).table;
  };
  const up = acrossTheFlow(observations);
  const table = solveFor(up);
  // Turning one way about an axis is turning the other way about its opposite. The picture's top decides between them,
  // unless the camera is on its side or would be well below the disk.
  const lowest = Math.abs(up[1]) > 0.7 ? -8 : 0;
  return elevationOf(table) < lowest ? solveFor(scale(up, -1)) : table;
}
