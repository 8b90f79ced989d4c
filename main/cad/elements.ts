import { InputError } from '../../app/errors.ts';
import type { ExportSubject } from '../../app/formats/export-formats.ts';
import { roundUp } from '../../app/metrology/deviation.ts';
import { massProperties } from '../../app/metrology/mass-properties.ts';

/** About how many tetrahedra Gmsh puts in a cube of their edge length. */
const PER_CUBE = 5;
const USUAL_COUNT = 10_000;
const MOST_COUNT = 3_000_000;

/** The edge length to mesh with. Throws an InputError when the model cannot be filled. */
export function elementSize({ model, name }: ExportSubject, wantedMm: number | undefined): number {
  if (!model.solid)
    throw new InputError(
      `${name} is an open surface, and tetrahedra need a solid. Fit it with a method that closes it.`,
    );
  const { volume } = massProperties(model.faces, true);
  const sizeFor = (count: number): number => Math.cbrt((PER_CUBE * volume) / count);
  if (wantedMm !== undefined && wantedMm < sizeFor(MOST_COUNT))
    throw new InputError(
      `Elements of ${wantedMm} mm would fill ${name} with millions of tetrahedra. Use ${roundUp(sizeFor(MOST_COUNT))} mm or more.`,
    );
  return wantedMm ?? sizeFor(USUAL_COUNT);
}
