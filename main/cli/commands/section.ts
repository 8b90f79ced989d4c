import { InvalidArgumentError, Option } from 'commander';
import { BOX_AXES, normalThrough } from '../../../app/fitting/features/picks.ts';
import { counted, describeProfile, millimetres } from '../../../app/fitting/features/verdict.ts';
import { drawingFormatOf, drawingOf } from '../../../app/fitting/slicing/drawing.ts';
import { areaOf, lengthOf } from '../../../app/fitting/slicing/outline.ts';
import { principalBox } from '../../../app/fitting/slicing/principal-box.ts';
import { sectionOf } from '../../../app/fitting/slicing/section.ts';
import { stemOf } from '../../../app/formats/file-name.ts';
import { toMatrix4 } from '../../../app/geometry/rigid.ts';
import type { Unit } from '../../../app/geometry/units.ts';
import { dot, length, normalise, type Plane, scale, type Vec3 } from '../../../app/geometry/vec3.ts';
import { readCloudFile } from '../../files/read-cloud.ts';
import { writeAllAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, finiteNumber, positiveNumber, repeatable, unitOption } from '../command.ts';

interface Options {
  out: string[];
  unit?: Unit;
  /** A vector, or the name of a side of the principal box. */
  normal: Vec3 | string;
  at?: number;
  through?: Vec3[];
  thickness?: number;
  tolerance?: number;
}

const AXES: Record<string, Vec3> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

function vector(text: string): Vec3 {
  const words = text.split(',');
  if (words.length !== 3) throw new InvalidArgumentError('A vector is three numbers, such as 0,0,1.');
  return words.map(finiteNumber) as Vec3;
}

function normal(text: string): Vec3 | string {
  if (BOX_AXES.includes(text)) return text;
  if (Object.hasOwn(AXES, text)) return AXES[text];
  const given = text.includes(',') ? vector(text) : undefined;
  if (given && length(given) > 0) return normalise(given);
  throw new InvalidArgumentError(`It must be x, y, z, ${BOX_AXES.join(', ')}, or a vector such as 0,1,1.`);
}

function threePoints(text: string): Vec3[] {
  const points = text.split(';').map(vector);
  if (points.length !== 3) throw new InvalidArgumentError('It must be three points, as x,y,z;x,y,z;x,y,z.');
  return points;
}

/** A principal axis has no sign of its own: its largest part is made positive, so that --at can be repeated. */
const signed = (axis: Vec3): Vec3 => scale(axis, Math.sign(axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));

export const section: CliCommand<Options> = {
  name: 'section',
  summary: 'slice a cloud or a mesh, and draw the cut with lines, arcs and splines',
  declare(command) {
    command
      .argument('<cloud>', 'a cloud or mesh file')
      .requiredOption('--out <file>', 'a .dxf or .svg file to write; may repeat', repeatable)
      .addOption(unitOption())
      .option(
        '--normal <direction>',
        `of the plane: x, y, z, a vector, or a side of the principal box (${BOX_AXES.join(', ')})`,
        normal,
        'short',
      )
      .option(
        '--at <mm>',
        "the plane's distance from the origin along its normal (default: through the box's centre)",
        finiteNumber,
      )
      .addOption(
        new Option('--through <points>', 'three points of the plane, as x,y,z;x,y,z;x,y,z in mm')
          .argParser(threePoints)
          .conflicts(['normal', 'at']),
      )
      .option('--thickness <mm>', "of the slab of points (default: from the cloud's spacing)", positiveNumber)
      .option(
        '--tolerance <mm>',
        "the RMS distance that the curves may keep (default: the cloud's noise)",
        positiveNumber,
      );
  },
  async run([path], options, context) {
    const formats = options.out.map(drawingFormatOf);
    context.progress('Reading', 0);
    const { cloud, triangles } = await readCloudFile(path, options.unit, context.say);
    const box = principalBox(cloud.positions);
    const named =
      typeof options.normal === 'string' ? signed(box.axes[BOX_AXES.indexOf(options.normal)]) : options.normal;
    const direction = options.through ? normalThrough(options.through) : named;
    const plane: Plane = {
      normal: direction,
      distance: options.at ?? dot(direction, options.through?.[0] ?? box.centre),
    };
    context.progress('Slicing', 0.3);
    const source = { positions: cloud.positions, triangles };
    const { frame, profile } = sectionOf(source, plane, {
      thicknessMm: options.thickness,
      toleranceMm: options.tolerance,
    });
    await writeAllAtomic(options.out.map((file, i) => [file, drawingOf(profile, formats[i], stemOf(path))]));
    const areas = profile.filter((contour) => contour.closed).map(areaOf);
    const [outlines, holes, open] = [
      areas.filter((area) => area > 0).length,
      areas.filter((area) => area < 0).length,
      profile.length - areas.length,
    ];
    const area = areas.reduce((sum, own) => sum + own, 0);
    const perimeter = profile.reduce((sum, contour) => sum + lengthOf(contour), 0);
    return {
      report: { plane, transform: toMatrix4(frame), box, outlines, holes, open, area, perimeter, files: options.out },
      lines: [
        `The principal box is ${box.sides.map((side) => side.toFixed(2)).join(' × ')} mm.`,
        `The plane has the normal ${direction.map((part) => Number(part.toFixed(5))).join(',')} and lies at ${millimetres(plane.distance)}.`,
        `${counted(outlines, 'outline')}, ${counted(holes, 'hole')} and ${counted(open, 'open curve')}, of ${describeProfile(profile)}.`,
        `Area ${area.toFixed(2)} mm², perimeter ${millimetres(perimeter)}.`,
        `Wrote ${options.out.join(', ')}.`,
      ],
    };
  },
};
