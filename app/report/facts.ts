import type { FitReport } from '../fitting/fit-cloud.ts';
import type { ExportSubject } from '../formats/export-formats.ts';
import { invert } from '../geometry/rigid.ts';
import { length, toDegrees } from '../geometry/vec3.ts';
import { type DisplayUnit, formatLength, type Row, rowsOf } from '../metrology/readout.ts';
import type { Rig } from '../scan/rig.ts';

const count = (value: number): string => value.toLocaleString('en');

export function fitRows(report: FitReport, faces: number, unit: DisplayUnit): Row[] {
  const fine = (mm: number): string => formatLength(mm, unit, 3);
  return rowsOf([
    ['Method', report.method],
    ['Result', `${report.solid ? 'Solid' : 'Open surface'}, ${count(faces)} ${faces === 1 ? 'face' : 'faces'}`],
    ['Degrees', report.degrees.join(' × ')],
    ['Control points', count(report.controlPoints)],
    ['Points', `${count(report.points)}, with ${count(report.strays)} strays left out`],
    ['Noise', fine(report.noise)],
    ['Tolerance', `${fine(report.tolerance)}, ${report.toleranceMet ? 'reached' : 'not reached'}`],
    ['Deviation without strays', `${fine(report.deviation.rms)} RMS, ${fine(report.deviation.max)} at most`],
  ]);
}

export function settingRows(
  { method = 'auto', toleranceMm, control, settings = {} }: NonNullable<ExportSubject['request']>,
  unit: DisplayUnit,
): Row[] {
  const shown = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  return rowsOf([
    ['Method', method],
    ['Tolerance', toleranceMm === undefined ? "From the cloud's noise" : formatLength(toleranceMm, unit, 3)],
    ['Control net', control?.join(' × ') ?? 'Refined to the tolerance'],
    ...Object.entries(settings).map(([key, value]): [string, string] => [key, shown(value)]),
  ]);
}

export function calibrationRows({ camera, disk, lasers }: Rig, unit: DisplayUnit): Row[] {
  const eye = disk && invert(disk).translation;
  const pixels = (...values: number[]): string => `${values.map((value) => value.toFixed(2)).join('; ')} px`;
  return rowsOf([
    ['Image', `${camera.width} × ${camera.height} px`],
    ['Focal length', pixels(camera.fx, camera.fy)],
    ['Principal point', pixels(camera.cx, camera.cy)],
    ['Distortion', camera.distortion.map((term) => term.toFixed(4)).join('; ')],
    [
      'Camera',
      eye &&
        `${formatLength(length(eye), unit, 1)} from the disk's centre, ${toDegrees(Math.asin(eye[2] / length(eye))).toFixed(1)}° up`,
    ],
    ['Disk radius', disk && formatLength(disk.radius, unit, 1)],
    ...lasers.map(({ normal, distance, colour = 'red' }, i): [string, string] => [
      `Laser ${i}`,
      `${colour}; normal ${normal.map((value) => value.toFixed(4)).join('; ')}; ${formatLength(distance, unit)}`,
    ]),
  ]);
}
