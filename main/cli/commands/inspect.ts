import { statSync } from 'node:fs';
import { InputError } from '../../../app/errors.ts';
import { extensionOf } from '../../../app/formats/file-name.ts';
import { parseJson, parseStored } from '../../../app/formats/json.ts';
import { readPoints, skippedNote, suggestsMetres } from '../../../app/formats/read-points.ts';
import { boundsOf, countOf } from '../../../app/geometry/cloud.ts';
import { type Rig, rigSchema } from '../../../app/scan/rig.ts';
import { type Scan, scanSchema } from '../../../app/scan/scan.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';
import { IMAGE_EXTENSIONS } from '../../../native-bridge/images/read-image.ts';
import { readBytes } from '../../../native-bridge/read-file.ts';
import { openScan } from '../../reconstruct/open-scan.ts';
import type { CliCommand, Outcome } from '../command.ts';

function describePoints(bytes: Uint8Array, path: string, say: (line: string) => void): Outcome {
  const file = readPoints(bytes, path);
  skippedNote(file, path).forEach(say);
  const { min, max } = boundsOf(file.cloud.positions);
  const points = countOf(file.cloud);
  const triangles = (file.triangles?.length ?? 0) / 3;
  const attributes = (['colours', 'normals', 'confidence'] as const).filter((name) => file.cloud[name]);
  const lines = [
    [`${points} points`, ...(triangles > 0 ? [`${triangles} triangles`] : []), ...attributes].join(', '),
    ...['x', 'y', 'z'].map((axis, k) => `${axis} from ${min[k]} to ${max[k]}`),
  ];
  if (file.unit) lines.push(`Its unit is ${file.unit}.`);
  else if (suggestsMetres(file.cloud)) lines.push('Its size suggests metres: give other commands --unit m.');
  return {
    report: {
      kind: triangles > 0 ? 'mesh' : 'cloud',
      points,
      min,
      max,
      triangles,
      skipped: file.skipped,
      attributes,
      unit: file.unit,
    },
    lines,
  };
}

function describeScan({ frames, background, board }: Scan): Outcome {
  const laserFrames = frames.filter((frame) => frame.laser !== undefined).length;
  const angles = [...new Set(frames.flatMap((frame) => frame.angle ?? []))];
  return {
    report: { kind: 'scan', frames: frames.length, laserFrames, angles, background, board },
    lines: [
      `A ${board ? 'calibration ' : ''}scan of ${frames.length} frames at ${angles.length} angles, ${laserFrames} with a laser on.`,
    ],
  };
}

function describeRig({ camera, disk, lasers }: Rig): Outcome {
  const parts = [
    `a ${camera.width} × ${camera.height} camera of focal length ${camera.fx.toFixed(1)} px`,
    disk ? `a disk of radius ${disk.radius} mm` : 'no disk',
    `${lasers.length} lasers`,
  ];
  return { report: { kind: 'rig', camera, disk, lasers }, lines: [`A rig with ${parts.join(', ')}.`] };
}

function describeJson(bytes: Uint8Array, path: string): Outcome {
  const format = (parseJson(bytes, path) as { format?: unknown } | null)?.format;
  if (format === 'turnstone-scan') return describeScan(parseStored(bytes, path, scanSchema));
  if (format === 'turnstone-rig') return describeRig(parseStored(bytes, path, rigSchema));
  throw new InputError(`${path} is not a scan or a rig: its "format" must be "turnstone-scan" or "turnstone-rig".`);
}

export const inspect: CliCommand<object> = {
  name: 'inspect',
  summary: 'say what a file or a scan folder holds',
  declare(command) {
    command.argument('<file>', 'a cloud, mesh, photo, scan.json, rig.json or scan folder');
  },
  async run([path], _options, context) {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return describeScan((await openScan(path)).scan);
    context.progress('Reading', 0);
    const bytes = await readBytes(path);
    if (extensionOf(path) === 'json') return describeJson(bytes, path);
    if (!IMAGE_EXTENSIONS.includes(extensionOf(path))) return describePoints(bytes, path, context.say);
    const { width, height } = await decodeImage(bytes, path);
    return { report: { kind: 'image', width, height }, lines: [`An image of ${width} × ${height} pixels.`] };
  },
};
