import { z } from 'zod';
import { LIMITS } from '../limits.ts';

/** The turntable firmwares, by the name that settings and the command line use. */
export const FIRMWARES = { horus: 'Horus (Ciclop)', grbl: 'Grbl', fabscan: 'FabScanPi' } as const;
export const DRIVERS = { virtual: 'Virtual rig', auto: 'Recognise it', ...FIRMWARES } as const;
export const CAMERAS = {
  virtual: 'Virtual camera',
  webcam: 'USB webcam',
  vc0706: 'VC0706 (serial)',
  folder: 'Watched folder',
} as const;
export const SENSORS = { 'keyence-il': 'Keyence IL', 'optoncdt-1402': 'optoNCDT 1402' } as const;
export const LAYOUTS = {
  camera: 'Disk and camera',
  sensor: 'Disk and sensor',
  stage: 'XY stage and sensor',
} as const;
export const VIRTUAL_OBJECTS = { pear: 'Pear', apple: 'Apple', vase: 'Vase', gear: 'Gear' } as const;

export type Firmware = keyof typeof FIRMWARES;
export const LASERS = [0, 1];

const keyOf = <Key extends string>(table: Record<Key, string>) => z.enum(Object.keys(table) as [Key, ...Key[]]);
const port = z.string().max(260).default('');
const baud = z.int().min(1200).max(1_000_000).optional();
export const laserList = z
  .array(
    z
      .int()
      .min(0)
      .max(LASERS.length - 1),
  )
  .max(LASERS.length);

const cameraSchema = z.object({
  kind: keyOf(CAMERAS).default('virtual'),
  /** The browser's name for a webcam; empty for the first. */
  deviceId: z.string().max(200).default(''),
  /** Degrees clockwise that put a webcam's picture upright. */
  rotation: z.literal([0, 90, 180, 270]).default(0),
  port,
  baud,
  folder: z.string().max(1000).default(''),
  /** The tethered camera shoots by itself, so a picture may be on its way while the disk still turns. */
  onTimer: z.boolean().default(false),
});

const sensorSchema = z.object({
  model: keyOf(SENSORS).default('keyence-il'),
  port,
  baud,
  /** From the near end of the measuring range to the far end, mm. */
  range: z.number().positive().max(5000).default(50),
  /** On a turntable: from the disk's axis to the middle of the measuring range, mm. */
  axisDistance: z.number().min(-1000).max(1000).default(25),
  /** On a stage: how far below its starting height the sensor may go, mm. */
  depth: z.number().min(0).max(500).default(10),
});

const virtualSchema = z.object({
  object: keyOf(VIRTUAL_OBJECTS).default('pear'),
  onSide: z.boolean().default(false),
  /** Rig 0 comes calibrated. Any other is built a little differently, and does not. */
  seed: z.int().min(0).max(9999).default(0),
  width: z.int().min(160).max(2560).default(1280),
  laserColour: z.enum(['red', 'green']).default('red'),
  /** Deviation of each stop of the disk, degrees. */
  angleError: z.number().min(0).max(5).default(0),
});

export const settingsSchema = z.object({
  layout: keyOf(LAYOUTS).default('camera'),
  driver: keyOf(DRIVERS).default('virtual'),
  port,
  baud,
  /** Turns of the motor for one of the disk. */
  gearRatio: z.number().min(0.01).max(1000).default(1),
  reversed: z.boolean().default(false),
  /** Microsteps for a turn of the motor, where the firmware's own settings do not tell. */
  stepsPerTurn: z.int().min(24).max(1_000_000).optional(),
  settleMs: z.number().min(0).max(10_000).default(150),
  camera: cameraSchema.prefault({}),
  sensor: sensorSchema.prefault({}),
  virtual: virtualSchema.prefault({}),
});

export type DeviceSettings = z.output<typeof settingsSchema>;

export const USUAL_STEPS = { photos: 36, laser: 120, sensor: 72 } as const;

/** What one scan captures. */
export const planSchema = z
  .object({
    mode: z.enum(['photos', 'laser', 'sensor']),
    /** Stops in one turn. */
    steps: z.int().min(3).max(3200),
    lasers: laserList.min(1).default(LASERS),
    /** In a laser scan, also a frame with the lasers off at each stop. */
    offFrames: z.boolean().default(true),
    /** In a sensor scan: how far the sensor rises, and from one ring to the next, mm. */
    height: z.number().positive().max(1000).default(100),
    heightStep: z.number().min(0.05).max(100).default(2),
  })
  .refine(
    (plan) => plan.mode !== 'laser' || plan.steps * (plan.lasers.length + Number(plan.offFrames)) <= LIMITS.frames,
    `A scan holds at most ${LIMITS.frames} frames. Take fewer steps.`,
  );

export type Plan = z.output<typeof planSchema>;
