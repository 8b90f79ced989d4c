import type { Image } from '../../../app/image/image.ts';
import type { Frame } from '../../../app/scan/scan.ts';
import { pathInside, readBytes } from '../../../native-bridge/read-file.ts';
import type { Scanner } from '../scanner.ts';
import type { CaptureContext } from './capture.ts';
import { takeFrame } from './capture-frames.ts';
import { likenessTask, unlikeness } from './likeness.ts';
import type { ScanRecord } from './scan-record.ts';

const SWEEP_DEGREES = 10;
/** A turn by this much must change the picture plainly, or the picture says nothing about the angle. */
const TELLING_DEGREES = 10;
const FLANK_DEGREES = 1.5;

type Finding = 'found' | 'all alike' | 'no match';
type Cost = (angle: number) => Promise<number>;

interface Trial {
  angle: number;
  cost: number;
}

/** The best of `starts`, improved by halving `reach`. Stops early at `goodEnough`. */
async function descend(cost: Cost, starts: number[], reach: number, goodEnough: number): Promise<Trial> {
  let best: Trial = { angle: starts[0], cost: Infinity };
  const tryAll = async (angles: number[]): Promise<void> => {
    for (const angle of angles) {
      if (best.cost <= goodEnough) return;
      const trial = { angle, cost: await cost(angle) };
      if (trial.cost < best.cost) best = trial;
    }
  };
  await tryAll(starts);
  for (let by = reach; by > FLANK_DEGREES / 2; by /= 2) await tryAll([best.angle - by, best.angle + by]);
  return best;
}

/**
 * One step of the motor is lost in the noise at the minimum, but not on its flanks. Bisection finds where they are
 * level, whether the valley is round or, as with a laser stripe, sharp.
 */
async function centre(cost: Cost, start: number, resolution: number): Promise<Trial> {
  const flank = Math.ceil(FLANK_DEGREES / resolution);
  const costAt = (step: number): Promise<number> => cost(step * resolution);
  const middle = Math.round(start / resolution);
  let low = { step: middle - 2 * flank, tilt: Infinity };
  let high = { step: middle + 2 * flank, tilt: -Infinity };
  while (high.step - low.step > 1) {
    const step = Math.floor((low.step + high.step) / 2);
    const tilt = (await costAt(step - flank)) - (await costAt(step + flank));
    if (tilt > 0) low = { step, tilt };
    else high = { step, tilt };
  }
  const { step } = low.tilt < -high.tilt ? low : high;
  return { angle: step * resolution, cost: await costAt(step) };
}

/**
 * Turns the disk until the camera sees the scan's last stop again. If no angle matches it to within the camera's noise,
 * or all do, it leaves the disk where it was.
 */
export async function findPosition(scanner: Scanner, record: ScanRecord, context: CaptureContext): Promise<Finding> {
  context.progress('Finding the position', record.progress.done / record.progress.total);
  const { plan } = record.progress;
  const [first] = record.frames;
  const last = record.frames.findLast((frame) => frame.laser === first.laser) ?? first;
  const likenessOf = (bytes: Uint8Array, name: string): Promise<Image> =>
    context.pool.run(likenessTask, { bytes, name });
  const saved = async ({ file }: Frame): Promise<Image> =>
    likenessOf(await readBytes(await pathInside(record.folder, file)), file);
  const seenAt = async (angle: number): Promise<Image> => {
    await scanner.setLasers([]);
    await scanner.turnTo(angle);
    return likenessOf((await takeFrame(scanner, plan, first.laser)).bytes, "The camera's picture");
  };

  const here = scanner.angle;
  const [target, now] = [await saved(last), await seenAt(here)];
  const noise = unlikeness(now, await seenAt(here));
  const cost: Cost = async (angle) => unlikeness(target, await seenAt(angle));
  const step = 360 / plan.steps;
  const nearLast = { starts: [here, here - step], reach: step / 2 };
  const nearStart = { starts: [here + (last.angle ?? 0)], reach: step / 2 };
  const anywhere = {
    starts: Array.from({ length: 360 / SWEEP_DEGREES }, (_, i) => here + i * SWEEP_DEGREES),
    reach: SWEEP_DEGREES / 2,
  };
  const atStart = unlikeness(now, await saved(first)) < unlikeness(now, target);

  let found = here;
  let finding: Finding = 'no match';
  for (const { starts, reach } of [atStart ? nearStart : nearLast, anywhere]) {
    const rough = await descend(cost, starts, reach, 1.2 * noise);
    const { angle, cost: least } = await centre(cost, rough.angle, scanner.resolution);
    const beside = await cost(angle + TELLING_DEGREES);
    if (least > 1.5 * noise + 0.02 * beside) continue;
    finding = beside > 2 * least ? 'found' : 'all alike';
    if (finding === 'found') found = angle;
    break;
  }
  await scanner.setLasers([]);
  await scanner.turnTo(found);
  return finding;
}
