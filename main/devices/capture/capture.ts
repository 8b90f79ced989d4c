import type { CaptureEnd, Picture, Position } from '../../../app/contract/devices.ts';
import type { DeviceSettings, Plan } from '../../../app/devices/settings.ts';
import { InputError } from '../../../app/errors.ts';
import type { PointCloud } from '../../../app/geometry/cloud.ts';
import { isCalibrated } from '../../../app/laser/sheet.ts';
import type { JobContext } from '../../../app/parallel/job.ts';
import type { Rig } from '../../../app/scan/rig.ts';
import { toJson } from '../../files/write-atomic.ts';
import type { Scanner } from '../scanner.ts';
import { captureFrames, checkSize } from './capture-frames.ts';
import { captureRings } from './capture-rings.ts';
import { findPosition } from './find-position.ts';
import { type Files, ScanRecord } from './scan-record.ts';

export interface CaptureContext extends JobContext<PointCloud> {
  settings: DeviceSettings;
  /** Asked after each stop. */
  pauseWanted?(): boolean;
}

export interface NewScan {
  plan: Plan;
  rig?: Rig;
  /** The empty disk, where a person had to clear it. */
  background?: Picture;
}

function checkPlan(scanner: Scanner, plan: Plan, { layout }: DeviceSettings): void {
  if (layout !== (plan.mode === 'sensor' ? 'sensor' : 'camera'))
    throw new InputError(
      `A ${plan.mode} scan needs a turntable and a ${plan.mode === 'sensor' ? 'distance sensor' : 'camera'}.`,
    );
  const most = Math.round(360 / scanner.resolution);
  if (plan.steps > most) throw new InputError(`This disk has only ${most} positions in a turn. Take fewer steps.`);
}

/** A rig with one laser scans with that one. */
function withCalibratedLasers(plan: Plan, rig: Rig | undefined): Plan {
  if (plan.mode !== 'laser' || !rig) return plan;
  const lasers = plan.lasers.filter((laser) => isCalibrated(rig.lasers[laser]));
  if (lasers.length === 0)
    throw new InputError('No chosen laser is calibrated. Calibrate the lasers, or scan with photos.');
  return { ...plan, lasers };
}

/** Checks the plan, and only then asks for a folder and begins the scan in it. The disk's present angle becomes 0. */
export async function beginScan(
  scanner: Scanner,
  scan: NewScan,
  settings: DeviceSettings,
  makeFolder: () => Promise<string>,
): Promise<ScanRecord> {
  const { rig } = scan;
  const plan = withCalibratedLasers(scan.plan, rig);
  checkPlan(scanner, plan, settings);
  await scanner.setLasers([]);
  let background: Picture | undefined;
  if (plan.mode === 'photos')
    background = scan.background ?? (scanner.present('nothing') ? await scanner.grab() : undefined);
  scanner.present('new object');
  const files: Files = rig && plan.mode !== 'sensor' ? [['rig.json', toJson(rig)]] : [];
  const backgroundFile = background && `empty.${background.extension}`;
  if (background && backgroundFile) {
    checkSize(background, rig?.camera);
    files.push([backgroundFile, background.bytes]);
  }
  const record = await ScanRecord.begin(await makeFolder(), plan, files, backgroundFile);
  markStart(scanner, record, 0);
  return record;
}

function markStart(scanner: Scanner, record: ScanRecord, angle: number): void {
  scanner.zero(angle);
  scanner.zeroedFor = record.folder;
  if (record.progress.plan.mode === 'sensor') scanner.startHeight = scanner.place[2];
}

/** Captures what the record still lacks. */
export async function continueScan(
  scanner: Scanner,
  record: ScanRecord,
  context: CaptureContext,
): Promise<CaptureEnd['end']> {
  await (record.progress.plan.mode === 'sensor' ? captureRings : captureFrames)(scanner, record, context);
  return record.finished ? 'finished' : 'paused';
}

/**
 * Goes on with a scan that stopped. Unless the operator gives the `position`, it is found from the pictures. Where
 * they cannot tell, a connection that never broke is trusted. Otherwise the end is `lost`.
 */
export async function resumeScan(
  scanner: Scanner,
  record: ScanRecord,
  position: Position | undefined,
  context: CaptureContext,
): Promise<CaptureEnd['end']> {
  if (record.finished) return 'finished';
  const { plan, done } = record.progress;
  checkPlan(scanner, plan, context.settings);
  if (position === 'last' && plan.mode === 'sensor')
    throw new InputError('A sensor scan resumes only from its start. Move the disk and the sensor back to it.');
  await record.sweep();
  await scanner.setLasers([]);
  scanner.present('object');
  const lastAngle = record.frames.at(-1)?.angle ?? 0;
  if (position || done === 0) markStart(scanner, record, position === 'last' ? lastAngle : 0);
  else if (plan.mode !== 'sensor' && !scanner.slowCamera) {
    if (scanner.zeroedFor === record.folder) await scanner.turnTo(lastAngle);
    const finding = await findPosition(scanner, record, context);
    if (finding === 'no match') return 'lost';
    if (finding === 'found') markStart(scanner, record, lastAngle);
  }
  if (scanner.zeroedFor !== record.folder) return 'lost';
  return continueScan(scanner, record, context);
}
