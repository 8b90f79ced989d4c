import { InputError } from '../../../app/errors.ts';
import { countOf, filterPoints, joinClouds, type PointCloud } from '../../../app/geometry/cloud.ts';
import { toRadians } from '../../../app/geometry/vec3.ts';
import { loadCloud, storeCloud } from '../../library/scan-files.ts';
import type { Scanner } from '../scanner.ts';
import type { CaptureContext } from './capture.ts';
import type { ScanRecord } from './scan-record.ts';

/** One turn at one height. The beam is level and meets the disk's axis from along x. */
async function measureRing(scanner: Scanner, steps: number, z: number, axisDistance: number): Promise<PointCloud> {
  // Always forward, so that backlash is taken up one way.
  const turns = Math.ceil(scanner.angle / 360 - 1e-9);
  const positions: number[] = [];
  for (let step = 0; step < steps; step++) {
    const angle = toRadians(await scanner.turnTo(360 * (turns + step / steps)));
    const nearer = await scanner.read();
    if (nearer === undefined) continue;
    const radius = axisDistance + nearer;
    positions.push(radius * Math.cos(angle), -radius * Math.sin(angle), z);
  }
  return { positions: Float64Array.from(positions) };
}

/** A cloud from the distance sensor, ring upon ring from the disk's top, until it has passed the object. */
export async function captureRings(scanner: Scanner, record: ScanRecord, context: CaptureContext): Promise<void> {
  const { plan, done, total } = record.progress;
  const stored = done > 0 ? (await loadCloud(record.folder)).cloud : { positions: new Float64Array() };
  // A kill between the cloud's write and scan.json's leaves one ring too many.
  let cloud = filterPoints(stored, (i) => stored.positions[3 * i + 2] < (done + 0.5) * plan.heightStep);
  context.preview?.(cloud);
  for (let ring = done; !record.finished && !context.pauseWanted?.(); ring++) {
    context.progress('Measuring', ring / total);
    await scanner.shiftTo([undefined, undefined, scanner.startHeight + (ring + 1) * plan.heightStep]);
    const z = scanner.place[2] - scanner.startHeight;
    const part = await measureRing(scanner, plan.steps, z, context.settings.sensor.axisDistance);
    cloud = joinClouds([cloud, part]);
    if (countOf(cloud) === 0) {
      if (ring + 1 < total) continue;
      throw new InputError('The sensor had no reading at any height. Check its aim and its distance from the axis.');
    }
    await storeCloud(record.folder, cloud, { onDisk: true });
    while (record.progress.done <= ring) await record.add([], [], countOf(part) === 0);
    context.preview?.(part);
  }
  if (record.finished) await scanner.shiftTo([undefined, undefined, scanner.startHeight]);
}
