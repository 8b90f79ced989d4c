import type { LineProbe, MeasuringLine } from '../../../app/devices/line-probe.ts';
import type { DeviceSettings } from '../../../app/devices/settings.ts';
import { InputError } from '../../../app/errors.ts';
import { countOf, filterPoints, joinClouds, type PointCloud } from '../../../app/geometry/cloud.ts';
import { storeCloud } from '../../library/scan-files.ts';
import type { Scanner } from '../scanner.ts';
import { followSurface } from '../surface-follower.ts';
import type { CaptureContext } from './capture.ts';

/** Lends `work` the XY stage, and brings the stage back to where it was if the work succeeds. */
export async function withLineProbe<T>(
  scanner: Scanner,
  settings: DeviceSettings,
  work: (probe: LineProbe) => Promise<T>,
): Promise<T> {
  if (settings.layout !== 'stage')
    throw new InputError(
      'Measuring along lines needs an XY stage and a distance sensor. Choose that rig in the Connect step.',
    );
  const { probe, goHome } = followSurface(scanner, settings.sensor.depth);
  const result = await work(probe);
  await goHome();
  return result;
}

/** Measures the lines into a cloud, stored after each of them in a folder that is asked for at the first reading. */
export function captureLines(
  scanner: Scanner,
  lines: MeasuringLine[],
  makeFolder: () => Promise<string>,
  context: CaptureContext,
): Promise<{ points: number; missed: number }> {
  return withLineProbe(scanner, context.settings, async (probe) => {
    let cloud: PointCloud = { positions: new Float64Array() };
    let folder: string | undefined;
    let missed = 0;
    for (const [index, line] of lines.entries()) {
      context.progress('Measuring', index / lines.length);
      const positions = await probe(line);
      const part = filterPoints({ positions }, (i) => !Number.isNaN(positions[3 * i + 2]));
      missed += positions.length / 3 - countOf(part);
      if (countOf(part) === 0) continue;
      cloud = joinClouds([cloud, part]);
      folder ??= await makeFolder();
      await storeCloud(folder, cloud, { onDisk: false });
      context.preview?.(part);
    }
    if (!folder) throw new InputError('The sensor had no reading on any line. Bring the surface into its range first.');
    return { points: countOf(cloud), missed };
  });
}
