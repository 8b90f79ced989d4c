import { InputError } from '../errors.ts';
import { countOf } from '../geometry/cloud.ts';
import { mean } from '../geometry/statistics.ts';
import type { ReconstructContext, Reconstruction, ReconstructOptions } from '../scan/reconstruction.ts';
import type { ScanSource } from '../scan/scan.ts';
import { borrowColours } from './borrow-colours.ts';
import { cleanProfile, findDiskLevel, usualLook } from './clean-profiles.ts';
import { closeGap } from './close-gap.ts';
import { laserReport } from './laser-report.ts';
import { previewOf } from './preview-stripe.ts';
import { measureStop, type Profile, type Stop } from './profile.ts';
import { isCalibrated, type LaserRig, Sheet } from './sheet.ts';
import { surfaceOf } from './surface-of.ts';
import { sweepOf } from './sweep.ts';
import { unlitPartner } from './unlit-partner.ts';

const LEAST_POINTS = 100;
/** A laser with less than this share of the points saw only stray light. */
const LEAST_SHARE = 0.02;
const TRACING_SHARE = 0.9;

function stopsOf({ folder, scan }: ScanSource, rig: LaserRig): Stop[] {
  const stops = new Map<string, Stop>();
  for (const [index, { file, angle = 0, laser }] of scan.frames.entries()) {
    if (laser === undefined || !isCalibrated(rig.lasers[laser])) continue;
    const unlit = unlitPartner(scan.frames, index)?.file;
    const stop = stops.get(unlit ?? file) ?? { folder, rig, unlit, frames: [] };
    stop.frames.push({ file, angle, laser });
    stops.set(unlit ?? file, stop);
  }
  return [...stops.values()];
}

async function measureAll(stops: Stop[], context: ReconstructContext): Promise<Profile[]> {
  let done = 0;
  context.progress('Tracing stripes', 0);
  const measured = stops.map(async (stop) => {
    const profiles = await context.pool.run(measureStop, stop);
    for (const profile of profiles) context.preview?.(previewOf(profile));
    context.progress('Tracing stripes', (TRACING_SHARE * ++done) / stops.length);
    return profiles;
  });
  return (await Promise.all(measured)).flat();
}

const pointsIn = (profiles: Profile[]): number => profiles.reduce((sum, { strengths }) => sum + strengths.length, 0);

/** Each laser's profiles without the disk and stray light. */
function cleanByLaser(profiles: Profile[]) {
  return [...new Set(profiles.map((profile) => profile.laser))].sort().map((laser) => {
    const own = profiles.filter((profile) => profile.laser === laser);
    const look = usualLook(own);
    const disk = findDiskLevel(own);
    return { laser, look, disk, profiles: own.map((profile) => cleanProfile(profile, look, disk)) };
  });
}

/** Traces the stripe in every laser frame, triangulates it, and joins the lasers' points into a cloud of the object. */
export async function reconstructLaser(
  source: ScanSource,
  _options: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  const { folder } = source;
  if (!source.rig?.disk) throw new InputError(`${folder} has no calibrated disk and lasers. Calibrate the rig.`);
  const rig = { ...source.rig, disk: source.rig.disk };
  const lasers = cleanByLaser(await measureAll(stopsOf(source, rig), context));
  const profiles = lasers.flatMap((laser) => laser.profiles);
  const seen = lasers.filter(
    (laser) => pointsIn(laser.profiles) >= Math.max(LEAST_POINTS, LEAST_SHARE * pointsIn(profiles)),
  );
  if (seen.length === 0) {
    throw new InputError(
      `${folder} shows no laser stripe on an object. Check that the disk is not empty, that the laser lights, and that rig.json has its colour and is this rig's calibration.`,
    );
  }

  context.progress('Joining stripes', TRACING_SHARE);
  await borrowColours(folder, rig, profiles, context.pool);
  const sweeps = seen.map(({ laser, profiles, look }) => sweepOf(new Sheet(rig, laser), profiles, look));
  const gap = sweeps.length === 2 ? closeGap(sweeps) : undefined;
  const cloud = surfaceOf(gap?.sweeps ?? sweeps);

  const report = laserReport({
    frames: profiles.length,
    framesWithStripe: profiles.filter((profile) => profile.strengths.length > 0).length,
    noiseMm: mean(sweeps.map((sweep) => sweep.noiseMm)),
    diskHeightsMm: lasers.flatMap(({ disk }) => (disk ? [disk.height + (disk.slope * rig.disk.radius) / 2] : [])),
    unseenLasers: lasers.filter((laser) => !seen.includes(laser)).map(({ laser }) => laser),
    sweeps: sweeps.length,
    gap,
    strays: pointsIn(profiles) - countOf(cloud),
  });
  return { cloud, ...report };
}
