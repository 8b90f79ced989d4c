import { withOcct } from '../../native-bridge/occt/session.ts';
import { writeStep } from '../../native-bridge/occt/step.ts';
import { facesOf } from '../../native-bridge/occt/to-faces.ts';

const cylinder = (oc, at, along, radius, height) =>
  new oc.BRepPrimAPI_MakeCylinder(new oc.gp_Ax2(new oc.gp_Pnt(...at), new oc.gp_Dir(...along)), radius, height).Shape();
const box = (oc, at, size) => new oc.BRepPrimAPI_MakeBox(new oc.gp_Pnt(...at), ...size).Shape();
const sphere = (oc, radius) => new oc.BRepPrimAPI_MakeSphere(radius).Shape();
const cut = (oc, a, b) => new oc.BRepAlgoAPI_Cut(a, b, new oc.Message_ProgressRange()).Shape();
const fuse = (oc, a, b) => new oc.BRepAlgoAPI_Fuse(a, b, new oc.Message_ProgressRange()).Shape();

/** Solids whose faces are trimmed across seams and poles, as Booleans leave them. */
export const KERNEL_SHAPES = {
  'a cross-drilled rod': (oc) =>
    cut(oc, cylinder(oc, [0, 0, 0], [0, 0, 1], 10, 30), cylinder(oc, [-20, 1, 15], [1, 0, 0.2], 4, 40)),
  'a bead': (oc) => cut(oc, sphere(oc, 15), cylinder(oc, [3, -20, 2], [0, 1, 0], 4, 40)),
  'a ring with a block': (oc) =>
    fuse(oc, new oc.BRepPrimAPI_MakeTorus(20, 5).Shape(), box(oc, [10, 5, -2], [20, 10, 12])),
  'a cube with a cavity': (oc) => cut(oc, box(oc, [-10, -10, -10], [20, 20, 20]), sphere(oc, 5)),
};

/** The shape as our model and as the kernel's own STEP, with the kernel's volume. */
export function kernelModel(name) {
  return withOcct((occt) => {
    const shape = KERNEL_SHAPES[name](occt.oc);
    const properties = new occt.oc.GProp_GProps();
    occt.oc.BRepGProp.VolumeProperties(shape, properties, 1e-9, false, false);
    return {
      model: { faces: facesOf(occt, shape), solid: true },
      volume: properties.Mass(),
      step: writeStep(occt, shape, name),
    };
  });
}
