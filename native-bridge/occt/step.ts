import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../../app/errors.ts';
import { oneLine } from '../../app/formats/write/text.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { VERSION } from '../../app/version.ts';
import { movedBy, type Occt } from './session.ts';

/** In the kernel's own file system, which is memory. */
const SCRATCH_FILE = '/exchange.step';

/** A string of ISO 10303-21: quotes and backslashes doubled, and all beyond ASCII as hexadecimal. */
function stepString(text: string): string {
  const escaped = oneLine(text)
    .replace(/['\\]/g, '$&$&')
    .replace(/[^ -~]/gu, (character) => {
      const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
      return code.length > 4 ? `\\X4\\${code.padStart(8, '0')}\\X0\\` : `\\X2\\${code.padStart(4, '0')}\\X0\\`;
    });
  return `'${escaped}'`;
}

/** The kernel names everything after itself. */
function withName(step: string, name: string): string {
  const title = stepString(name);
  const written = new Date().toISOString().slice(0, 19);
  const header = `HEADER;
FILE_DESCRIPTION(('Turnstone model'),'2;1');
FILE_NAME(${title},'${written}',(''),(''),'Open CASCADE','Turnstone ${VERSION}','');
`;
  return step
    .replace(/= PRODUCT\(\s*'[^']*',\s*'[^']*'/g, () => `= PRODUCT(${title},${title}`)
    .replace(/HEADER;.*?(?=FILE_SCHEMA)/s, () => header);
}

/** The kernel writes twelve digits, too few for map coordinates, so those go into a placement around the shape. */
function placedAt(occt: Occt, shape: TopoDS_Shape, origin: Vec3): TopoDS_Shape {
  const { oc, keep } = occt;
  const builder = keep(new oc.TopoDS_Builder());
  const assembly = keep(new oc.TopoDS_Compound());
  builder.MakeCompound(assembly);
  builder.Add(assembly, movedBy(occt, shape, origin));
  return assembly;
}

/** AP214 in millimetres. With an `origin`, the shape is given relative to it. */
export function writeStep(occt: Occt, shape: TopoDS_Shape, name: string, origin?: Vec3): Uint8Array {
  const { oc, keep } = occt;
  const writer = keep(new oc.STEPControl_Writer());
  oc.Interface_Static.SetIVal('write.step.assembly', origin ? 1 : 0);
  keep(writer.Model(true));
  const whole = origin ? placedAt(occt, shape, origin) : shape;
  const done = oc.IFSelect_ReturnStatus.IFSelect_RetDone;
  const asIs = oc.STEPControl_StepModelType.STEPControl_AsIs;
  if (
    writer.Transfer(whole, asIs, true, keep(new oc.Message_ProgressRange())) !== done ||
    writer.Write(SCRATCH_FILE) !== done
  )
    throw new Error(`The CAD kernel could not write ${name} as STEP. Export IGES or a mesh instead.`);
  const step = new TextDecoder().decode(oc.FS.readFile(SCRATCH_FILE));
  oc.FS.unlink(SCRATCH_FILE);
  return new TextEncoder().encode(withName(step, name));
}

/** Everything in the file as one shape, in millimetres whatever the file's unit. */
export function readStep({ oc, keep }: Occt, bytes: Uint8Array, fileName: string): TopoDS_Shape {
  const reader = keep(new oc.STEPControl_Reader());
  oc.FS.writeFile(SCRATCH_FILE, bytes);
  const read = reader.ReadFile(SCRATCH_FILE) === oc.IFSelect_ReturnStatus.IFSelect_RetDone;
  oc.FS.unlink(SCRATCH_FILE);
  if (!read || reader.TransferRoots(keep(new oc.Message_ProgressRange())) === 0)
    throw new InputError(`${fileName} is not a whole STEP file, or holds no shape. Export it again as AP214 or AP242.`);
  return keep(reader.OneShape());
}
