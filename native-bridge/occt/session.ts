import type { OpenCascadeInstance, TopAbs_ShapeEnum, TopoDS_Shape } from 'replicad-opencascadejs';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { dependencyPath } from '../package-path.ts';

export type Oc = OpenCascadeInstance;

/** The kernel, for the length of one piece of work. */
export interface Occt {
  oc: Oc;
  /** Frees the object when the work ends. Pass it everything that the kernel constructs or returns. */
  keep<T extends { delete(): void }>(object: T): T;
}

let loading: Promise<Oc> | undefined;

/** It is 23 MB, so it loads on first use. It chatters on stdout, which belongs to our JSON. */
async function load(): Promise<Oc> {
  const { default: init } = await import('replicad-opencascadejs');
  const silent = (): void => {};
  return init({ locateFile: () => dependencyPath('replicad-opencascadejs/wasm'), print: silent, printErr: silent });
}

/** What C++ throws is no Error, and has no message until the kernel is asked for it. */
function asError(oc: Oc, thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  const [kind, message] = oc.getExceptionMessage(thrown as WebAssembly.Exception);
  return new Error(`The CAD kernel failed: ${message || kind}.`);
}

/** Runs synchronous work on OpenCASCADE. What it returns must be plain data, as its kernel objects are freed. */
export async function withOcct<T>(work: (occt: Occt) => T): Promise<T> {
  loading ??= load();
  const oc = await loading;
  const kept = new Set<{ delete(): void }>();
  const keep: Occt['keep'] = (object) => {
    kept.add(object);
    return object;
  };
  try {
    return work({ oc, keep });
  } catch (thrown) {
    throw asError(oc, thrown);
  } finally {
    for (const object of [...kept].reverse()) object.delete();
  }
}

/** Every use of a solid, shell, face, wire, edge or vertex in the shape, with its orientation there. */
export function partsOf({ oc, keep }: Occt, shape: TopoDS_Shape, kind: TopAbs_ShapeEnum): TopoDS_Shape[] {
  const parts: TopoDS_Shape[] = [];
  const explorer = keep(new oc.TopExp_Explorer(shape, kind, oc.TopAbs_ShapeEnum.TopAbs_SHAPE));
  for (; explorer.More(); explorer.Next()) parts.push(keep(explorer.Current()));
  return parts;
}

export function compoundOf({ oc, keep }: Occt, shapes: TopoDS_Shape[]): TopoDS_Shape {
  if (shapes.length === 1) return shapes[0];
  const builder = keep(new oc.TopoDS_Builder());
  const compound = keep(new oc.TopoDS_Compound());
  builder.MakeCompound(compound);
  for (const shape of shapes) builder.Add(compound, shape);
  return compound;
}

/** The same shape under a placement, so its own numbers stay as they are. */
export function movedBy({ oc, keep }: Occt, shape: TopoDS_Shape, offset: Vec3): TopoDS_Shape {
  const move = keep(new oc.gp_Trsf());
  move.SetTranslation(keep(new oc.gp_Vec(...offset)));
  return keep(shape.Moved(keep(new oc.TopLoc_Location(move)), false));
}
