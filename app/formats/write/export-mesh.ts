import { InputError } from '../../errors.ts';
import { sizeOf } from '../../geometry/far-origin.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import { splitLongSides } from '../../geometry/split-long-sides.ts';
import { Coverage } from '../../metrology/coverage.ts';
import { deviationRange, roundUp, summariseDeviation } from '../../metrology/deviation.ts';
import { defaultChord, MOST_TRIANGLES, meshModel } from '../../metrology/model-mesh.ts';
import { cloudPaint, deviationPaint } from '../../report/paint.ts';
import type { ExportOptions, ExportSubject } from '../export-formats.ts';

/** Colour is held at vertices, so a flat face needs at least about this many across the model. */
const COLOUR_STEPS = 50;

/** Watertight if the model is a solid. A chord error that would take too many triangles is refused, not missed. */
export function plainMesh({ model, name }: ExportSubject, { chordMm }: ExportOptions): Mesh {
  const usual = defaultChord(model);
  if (chordMm !== undefined && chordMm < usual) {
    const finest = (usual * meshModel(model, usual).triangles.length) / 3 / (MOST_TRIANGLES / 2);
    if (chordMm < finest)
      throw new InputError(
        `A chord error of ${chordMm} mm would take millions of triangles for ${name}. Use ${roundUp(finest)} mm or more, or export STEP.`,
      );
  }
  return meshModel(model, chordMm);
}

/** In the colours that the options ask for, or else those of `fallback`, as far as the subject has them. */
export function colouredMesh(subject: ExportSubject, options: ExportOptions, fallback?: 'deviation'): Mesh {
  const { cloud, distances } = subject;
  const plain = plainMesh(subject, options);
  const colours = options.colour === 'deviation' ? undefined : cloud?.colours;
  const deviations = (options.colour ?? fallback) === 'deviation' ? distances : undefined;
  const range = deviations ? deviationRange(summariseDeviation(deviations), options.bandMm) : 0;
  const painter = colours
    ? (coverage: Coverage) => cloudPaint(coverage, colours)
    : deviations && ((coverage: Coverage) => deviationPaint(coverage, deviations, range));
  if (!cloud || !painter) return plain;
  const mesh = splitLongSides(plain, sizeOf(plain.positions) / COLOUR_STEPS);
  return { ...mesh, colours: painter(new Coverage(mesh, cloud.positions))(mesh.positions) };
}
