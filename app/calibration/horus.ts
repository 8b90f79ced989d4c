import { z } from 'zod';
import { InputError } from '../errors.ts';
import { describeIssue, parseJson } from '../formats/json.ts';
import { frameFromAxes } from '../geometry/rigid.ts';
import { addScaled, cross, dot, length, normalise, scale, type Vec3 } from '../geometry/vec3.ts';
import { isCalibrated } from '../laser/sheet.ts';
import { type Disk, type Rig, rigSchema, vec3Schema } from '../scan/rig.ts';
import type { Board } from '../scan/scan.ts';
import { inTheirPlaces, USUAL_DISK_RADIUS_MM } from './rig-of.ts';
import { withVerdict } from './stored-verdict.ts';
import { type Turn, unturnRig } from './unturn-rig.ts';

export interface HorusImport {
  /** For pictures as Horus shows them: turned upright. */
  rig: Rig;
  /** For pictures as the camera delivers them. */
  unturned: Rig;
  board: Board;
}

const setting = <Schema extends z.ZodType>(value: Schema) =>
  z.object({ value }).transform((held) => (held as { value: z.output<Schema> }).value);
const matrix = z.tuple([vec3Schema, vec3Schema, vec3Schema]);
const ZERO: Vec3 = [0, 0, 0];

const calibrationSchema = z.object({
  camera_width: setting(z.int().positive()).default(1280),
  camera_height: setting(z.int().positive()).default(960),
  camera_rotate: setting(z.boolean()).default(true),
  camera_hflip: setting(z.boolean()).default(true),
  camera_vflip: setting(z.boolean()).default(false),
  camera_matrix: setting(matrix),
  distortion_vector: setting(z.array(z.number()).max(5)).default([]),
  use_distortion: setting(z.boolean()).default(false),
  normal_left: setting(vec3Schema).default(ZERO),
  distance_left: setting(z.number()).default(0),
  normal_right: setting(vec3Schema).default(ZERO),
  distance_right: setting(z.number()).default(0),
  rotation_matrix: setting(matrix).default([ZERO, ZERO, ZERO]),
  translation_vector: setting(vec3Schema).default(ZERO),
  pattern_rows: setting(z.int().min(2).max(100)).default(6),
  pattern_columns: setting(z.int().min(2).max(100)).default(11),
  pattern_square_width: setting(z.number().positive()).default(13),
  pattern_origin_distance: setting(z.number()).default(0),
});

const settingsSchema = z.object({
  calibration_settings: calibrationSchema,
  preferences: z.object({ invert_motor: setting(z.boolean()).optional() }).optional(),
});

type Settings = z.output<typeof calibrationSchema>;

/** Horus's table frame has our origin and z; its x is brought round to the camera's foot. */
function diskOf({ rotation_matrix: rows, translation_vector: origin }: Settings, reversed?: boolean): Disk | undefined {
  const up = normalise([rows[0][2], rows[1][2], rows[2][2]]);
  if (length(up) === 0 || length(origin) === 0) return undefined;
  const x = normalise(addScaled(scale(origin, -1), up, dot(up, origin)));
  return { ...frameFromAxes(x, cross(up, x), up, origin), radius: USUAL_DISK_RADIUS_MM, ...(reversed && { reversed }) };
}

function lasersOf(settings: Settings): Rig['lasers'] {
  const planes = [
    { laser: 0, normal: settings.normal_left, distance: settings.distance_left, colour: 'red' as const },
    { laser: 1, normal: settings.normal_right, distance: settings.distance_right, colour: 'red' as const },
  ];
  return inTheirPlaces(planes.filter(({ normal, distance }) => length(normal) > 0 && distance !== 0));
}

function adviceOn(settings: Settings, rig: Rig, directionKnown: boolean): string[] {
  const { fx, fy, cx, cy } = rig.camera;
  const cases: [boolean, string][] = [
    [
      fx === 1430 && fy === 1430 && cx === 480 && cy === 620,
      "The lens has Horus's default values, a known cause of doubled clouds. Calibrate it.",
    ],
    [
      settings.use_distortion,
      'With distortion switched on, Horus fits its laser planes slightly wrong. Calibrate again.',
    ],
    [!rig.disk, 'The disk was never calibrated. Calibrate it before scanning.'],
    ...['left', 'right'].map((side, laser): [boolean, string] => [
      !isCalibrated(rig.lasers[laser]),
      `The ${side} laser was never calibrated, and cannot be used.`,
    ]),
    [
      !directionKnown && rig.disk !== undefined,
      'The file does not say which way the disk turns. If a scan comes out twisted, reverse the turntable.',
    ],
  ];
  return cases.filter(([applies]) => applies).map(([, advice]) => advice);
}

/** Reads the settings.json of Horus 0.2, or a file from its "Save calibration". It holds no residuals, so it is at best fair. */
export function importHorus(bytes: Uint8Array, name: string): HorusImport {
  const refuse = (cause: string): InputError =>
    new InputError(
      `${name} is not a calibration from Horus 0.2: ${cause}. Choose its settings.json, or a file from its “Save calibration”.`,
    );
  const json = parseJson(bytes, name);
  const parsed = settingsSchema.safeParse(json);
  if (!parsed.success) throw refuse(describeIssue(parsed.error, json));
  const settings = parsed.data.calibration_settings;
  const inverted = parsed.data.preferences?.invert_motor;
  const turn: Turn = { transposed: settings.camera_rotate, flipX: settings.camera_hflip, flipY: settings.camera_vflip };
  const sides = [settings.camera_width, settings.camera_height];
  const [width, height] = turn.transposed ? sides.reverse() : sides;
  const [[fx, , cx], [, fy, cy]] = settings.camera_matrix;
  const distortion = settings.use_distortion ? settings.distortion_vector : [];
  const draft = {
    format: 'turnstone-rig',
    version: 1,
    camera: { width, height, fx, fy, cx, cy, distortion },
    disk: diskOf(settings, inverted),
    lasers: lasersOf(settings),
  };
  const checked = rigSchema.safeParse(draft);
  if (!checked.success) throw refuse(describeIssue(checked.error, draft));
  const rig = withVerdict(checked.data, 'horus', {
    grade: checked.data.disk ? 'fair' : 'poor',
    summary: 'Imported from Horus, which does not record its accuracy.',
    advice: adviceOn(settings, checked.data, inverted !== undefined),
  });
  const board = {
    columns: settings.pattern_columns,
    rows: settings.pattern_rows,
    square: settings.pattern_square_width,
    height: settings.pattern_origin_distance || undefined,
  };
  return { rig, unturned: unturnRig(rig, turn), board };
}
