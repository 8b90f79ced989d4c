import { z } from 'zod';
import { type DeviceSettings, laserList, type Plan, planSchema, settingsSchema } from '../devices/settings.ts';
import type { PointCloud } from '../geometry/cloud.ts';
import { bytes, nothing, scanId, takes } from './define.ts';

export interface PortInfo {
  path: string;
  maker?: string;
}

/** A camera's file, as it came. The size is that of the upright picture. */
export interface Picture {
  bytes: Uint8Array;
  extension: 'jpg' | 'png';
  width: number;
  height: number;
}

export interface Connection {
  firmware: string;
  camera?: string;
  /** Its pictures are taken only on request. */
  slowCamera: boolean;
  sensor?: string;
  notes: string[];
  angle: number;
  lasers: number[];
  /** Of a Grbl machine's axes, from where they were on connecting. */
  place?: number[];
}

export interface DeviceStatus {
  settings: DeviceSettings;
  connection?: Connection;
  /** What the scanner is busy with. */
  activity?: string;
  /** Why the last connection ended, and what to do. */
  fault?: string;
  calibration: 'none' | 'factory' | 'saved';
  /** A picture of the empty disk is ready for the next scans. */
  hasBackground: boolean;
  /** Of the virtual rig. */
  cablePulled: boolean;
}

/** How a capture ended. When `lost`, the operator must say where the disk is. */
export interface CaptureEnd {
  id: string;
  end: 'finished' | 'paused' | 'lost';
  /** With `lost`: the last picture that was kept. */
  lastPicture?: Uint8Array;
}

export interface CaptureProgress {
  plan: Plan;
  /** Of `total` stops, or rings in a sensor scan. */
  done: number;
  total: number;
}

/** First the scan's name in the library, then the parts of a rough cloud. */
export type CapturePreview = { id: string } | { cloud: PointCloud };

export const positionSchema = z.enum(['start', 'last']);
/** Where the disk stands: as when the scan began, or as in its last picture. */
export type Position = z.output<typeof positionSchema>;

const distance = z.number().min(-1000).max(1000);
const place = z.tuple([distance, distance]);
export const linesSchema = z
  .array(z.strictObject({ from: place, to: place, pitch: z.number().min(0.01) }))
  .min(1)
  .max(2000);
const name = z.string().min(1).max(200);

export const deviceCalls = {
  'devices.status': takes(nothing).gives<DeviceStatus>(),
  'devices.ports': takes(nothing).gives<PortInfo[]>(),
  /** Remembers the settings. A change to the hardware's ends the connection. */
  'devices.configure': takes(settingsSchema).gives(),
  'devices.connect': takes(nothing).gives(),
  'devices.disconnect': takes(nothing).gives(),
  /** Ends whatever the scanner is doing, with its lasers off. */
  'devices.stop': takes(nothing).gives(),
  /** `turn` and `shift` are relative, in degrees and mm. */
  'devices.jog': takes(
    z.strictObject({
      turn: z.number().min(-3600).max(3600).optional(),
      shift: z.tuple([distance, distance, distance]).optional(),
      lasers: laserList.optional(),
    }),
  ).gives(),
  /** Takes a picture, which comes as `devices.picture`. Does nothing while the scanner is busy. */
  'devices.look': takes(nothing).gives(),
  /** The distance sensor's reading in mm, or null when it has none. */
  'devices.read': takes(nothing).gives<number | null>(),
  'devices.takeBackground': takes(nothing).gives(),
  'devices.pullCable': takes(z.strictObject({ pulled: z.boolean() })).gives(),
  /** The answer to `devices.pictureWanted`. */
  'devices.supplyPicture': takes(
    z.strictObject({ request: z.int(), bytes: bytes.optional(), problem: z.string().max(500).optional() }),
  ).gives(),
  'capture.start': takes(z.strictObject({ name, plan: planSchema })).gives<CaptureEnd, CapturePreview>(),
  'capture.resume': takes(z.strictObject({ id: scanId, position: positionSchema.optional() })).gives<
    CaptureEnd,
    CapturePreview
  >(),
  /** The running capture ends after its present stop. */
  'capture.pause': takes(nothing).gives(),
  'capture.progress': takes(z.strictObject({ id: scanId })).gives<CaptureProgress>(),
  /** Measures along lines with the XY stage, into a new scan. */
  'capture.lines': takes(z.strictObject({ name, lines: linesSchema })).gives<CaptureEnd, CapturePreview>(),
};

export interface DeviceEvents {
  'devices.status': DeviceStatus;
  /** Every picture that the camera takes, for whatever purpose. */
  'devices.picture': Picture;
  /** The webcam belongs to the window. It is to supply a frame exposed after this event. */
  'devices.pictureWanted': { request: number };
}
