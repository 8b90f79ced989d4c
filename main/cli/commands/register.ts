import { Option } from 'commander';
import { cloudWriterFor } from '../../../app/formats/write-cloud.ts';
import { countOf } from '../../../app/geometry/cloud.ts';
import { toMatrix4 } from '../../../app/geometry/rigid.ts';
import { MILLIMETRES_PER, type Unit } from '../../../app/geometry/units.ts';
import { scale, type Vec3 } from '../../../app/geometry/vec3.ts';
import { type NamedCloud, registerClouds } from '../../../app/registration/register-clouds.ts';
import { describeLink } from '../../../app/registration/verdict.ts';
import { readCloudFile } from '../../files/read-cloud.ts';
import { writeAllAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, pointList, positiveNumber, qualityLines, repeatable, unitOption } from '../command.ts';

export const register: CliCommand<{ out: string[]; unit?: Unit; points?: Vec3[][]; spheres?: number }> = {
  name: 'register',
  summary: 'align clouds to the first, with no initial pose, and merge them',
  declare(command) {
    command
      .argument('<cloud...>', 'two or more clouds of one object')
      .requiredOption('--out <file>', 'the merged cloud, in mm (.ply, .xyz, .csv); may repeat', repeatable)
      .addOption(unitOption())
      .option(
        '--points <x,y,z;…>',
        "three or more places on a cloud, in the file's unit; give it once per cloud",
        (text, earlier: Vec3[][] = []) => [...earlier, pointList(text)],
      )
      .addOption(
        new Option('--spheres <mm>', 'align by reference spheres of this diameter')
          .argParser(positiveNumber)
          .conflicts('points'),
      );
  },
  async run(paths, options, context) {
    const writers = options.out.map(cloudWriterFor);
    const inputs: NamedCloud[] = [];
    for (const name of paths)
      inputs.push({ name, cloud: (await readCloudFile(name, options.unit, context.say)).cloud });
    const points = options.points?.map((picked) =>
      picked.map((point) => scale(point, MILLIMETRES_PER[options.unit ?? 'mm'])),
    );
    const { poses, links, merged, quality } = registerClouds(
      inputs,
      { points, sphereDiameter: options.spheres },
      context,
    );
    await writeAllAtomic(options.out.map((file, i) => [file, writers[i](merged)]));
    if (quality.grade === 'poor') context.say(quality.summary);
    return {
      report: {
        transforms: poses.map(toMatrix4),
        links: links.map(({ cloud, to, overlap, residualMm, conflict, ambiguous, byColour, grade }) => ({
          cloud,
          to,
          overlap,
          residual: residualMm,
          conflict,
          ambiguous,
          byColour,
          grade,
        })),
        points: countOf(merged),
        quality,
        files: options.out,
      },
      lines: [
        ...links.map((link) => describeLink(link, paths)),
        ...qualityLines(quality),
        `Wrote ${countOf(merged)} points to ${options.out.join(', ')}.`,
      ],
    };
  },
};
