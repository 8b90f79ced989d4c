import { invert } from '../geometry/rigid.ts';
import { isCalibrated } from '../laser/sheet.ts';
import type { Rig } from '../scan/rig.ts';
import type { CalibrationReport } from './report.ts';

export type Fact = [name: string, value: string];

export function rigFacts({ camera, disk, lasers }: Rig): Fact[] {
  const facts: Fact[] = [
    ['Picture', `${camera.width} × ${camera.height} px`],
    ['Focal length', `${camera.fx.toFixed(1)} px`],
  ];
  if (!disk) return [...facts, ['Disk', 'not calibrated']];
  const [x, y, z] = invert(disk).translation;
  return [
    ...facts,
    ['Camera to axis', `${Math.hypot(x, y).toFixed(1)} mm`],
    ['Camera above disk', `${z.toFixed(1)} mm`],
    ['Disk turns', disk.reversed ? 'clockwise' : 'anticlockwise'],
    [
      'Lasers',
      lasers
        .filter(isCalibrated)
        .map((laser) => laser.colour ?? 'red')
        .join(', ') || 'none',
    ],
  ];
}

export function residualFacts({ residuals, views, rejected, coverage }: CalibrationReport): Fact[] {
  const { cornersPx, cornersMm, lasers, anglesDegrees } = residuals;
  return [
    ['Views used', `${views.length} of ${views.length + rejected.length}`],
    ['Picture covered', `${Math.round(100 * coverage.share)} %`],
    ['Corner residual', `${cornersPx.toFixed(3)} px, ${cornersMm.toFixed(3)} mm`],
    ...(anglesDegrees === undefined ? [] : [['Angle residual', `${anglesDegrees.toFixed(2)}°`] as Fact]),
    ...lasers.map(({ laser, mm }): Fact => [`Laser ${laser} residual`, `${mm.toFixed(3)} mm`]),
  ];
}
