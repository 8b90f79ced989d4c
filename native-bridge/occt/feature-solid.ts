import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../../app/errors.ts';
import { type Extrusion, type Feature, isSolidFeature, type Revolution } from '../../app/fitting/features/feature.ts';
import { featureFaces, profileFrameOf, topProfile } from '../../app/fitting/features/feature-faces.ts';
import type { Contour, Profile } from '../../app/fitting/slicing/contour.ts';
import { areaOf, regionsOf, reverseContour } from '../../app/fitting/slicing/outline.ts';
import { compose, type Rigid } from '../../app/geometry/rigid.ts';
import { toRadians } from '../../app/geometry/vec3.ts';
import { directionOf, faceOf, pointOf, wireOf } from './feature-wires.ts';
import { compoundOf, type Occt, partsOf } from './session.ts';
import { toShape } from './to-shape.ts';

function placed({ oc, keep }: Occt, shape: TopoDS_Shape, { rotation: m, translation: t }: Rigid): TopoDS_Shape {
  const pose = keep(new oc.gp_Trsf());
  pose.SetValues(m[0], m[1], m[2], t[0], m[3], m[4], m[5], t[1], m[6], m[7], m[8], t[2]);
  return keep(keep(new oc.BRepBuilderAPI_Transform(shape, pose, true, false)).Shape());
}

function boolean(
  { oc, keep }: Occt,
  shape: TopoDS_Shape,
  tool: TopoDS_Shape,
  operation: Feature['operation'],
): TopoDS_Shape {
  const Operation = operation === 'add' ? oc.BRepAlgoAPI_Fuse : oc.BRepAlgoAPI_Cut;
  const maker = keep(new Operation(shape, tool, keep(new oc.Message_ProgressRange())));
  maker.SimplifyResult(true, true, 1e-9);
  return keep(maker.Shape());
}

/** What is swept: a face for each region of a closed profile, or a wire for each contour of an open one. */
function generatorsOf(occt: Occt, feature: Feature): TopoDS_Shape[] {
  return isSolidFeature(feature)
    ? regionsOf(feature.profile).map((region) => faceOf(occt, region))
    : feature.profile.map((contour) => wireOf(occt, contour));
}

/** Ruled between the two ends; the kernel recognises planes and cones among such faces. */
function leaningShape(occt: Occt, feature: Extrusion): TopoDS_Shape {
  const { oc, keep } = occt;
  const top: Profile = topProfile(feature);
  const loft = (ends: Contour[]): TopoDS_Shape => {
    const maker = keep(new oc.BRepOffsetAPI_ThruSections(isSolidFeature(feature), true, 1e-7));
    maker.CheckCompatibility(false);
    for (const [end, contour] of ends.entries()) maker.AddWire(wireOf(occt, contour, end * feature.height));
    return keep(maker.Shape());
  };
  const lofts = feature.profile.map((contour, i) => {
    const area = areaOf(contour);
    const isHole = contour.closed && area < 0;
    return {
      area: Math.abs(area),
      isHole,
      shape: loft([contour, top[i]].map((end) => (isHole ? reverseContour(end) : end))),
    };
  });
  const [outermost, ...rest] = lofts.sort((a, b) => b.area - a.area);
  return rest.reduce((shape, next) => boolean(occt, shape, next.shape, next.isHole ? 'cut' : 'add'), outermost.shape);
}

function extrusionShape(occt: Occt, feature: Extrusion): TopoDS_Shape {
  if (feature.draft !== 0 || feature.topScale !== 1) return leaningShape(occt, feature);
  const { oc, keep } = occt;
  const rise = keep(new oc.gp_Vec(0, 0, feature.height));
  const prisms = generatorsOf(occt, feature).map((base) =>
    keep(keep(new oc.BRepPrimAPI_MakePrism(base, rise, false, true)).Shape()),
  );
  return compoundOf(occt, prisms);
}

/** In the profile's own frame, where the axis is y. */
function revolutionShape(occt: Occt, feature: Revolution): TopoDS_Shape {
  const { oc, keep } = occt;
  const axis = keep(new oc.gp_Ax1(pointOf(occt, [0, 0], 0), directionOf(occt, 0, 1, 0)));
  const turns = generatorsOf(occt, feature).map((base) => {
    const turn = keep(keep(new oc.BRepPrimAPI_MakeRevol(base, axis, toRadians(feature.angle), false)).Shape());
    // The kernel faces a sheet by the profile's tangent across the turn, which is inwards.
    return isSolidFeature(feature) ? turn : keep(turn.Reversed());
  });
  return compoundOf(occt, turns);
}

function shapeOf(occt: Occt, feature: Feature): TopoDS_Shape {
  if (feature.kind === 'sweep') return toShape(occt, featureFaces(feature), isSolidFeature(feature));
  if (feature.kind === 'extrude') return placed(occt, extrusionShape(occt, feature), feature.frame);
  return placed(occt, revolutionShape(occt, feature), compose(feature.frame, profileFrameOf(feature, 0)));
}

/** One valid solid from a tree, with analytic faces. A tree of one feature may also be a sheet, or several bodies. */
export function buildFeatureSolid(occt: Occt, features: Feature[]): TopoDS_Shape {
  const { oc, keep } = occt;
  const [first, ...rest] = features;
  if (first?.operation !== 'add')
    throw new InputError('The first feature must add material: there is nothing to cut from.');
  if (rest.length > 0 && !features.every(isSolidFeature)) {
    throw new InputError('A sheet cannot be combined with other features. Fit it with closed ends first.');
  }
  const shape = rest.reduce(
    (soFar, next) => boolean(occt, soFar, shapeOf(occt, next), next.operation),
    shapeOf(occt, first),
  );
  const solids = partsOf(occt, shape, oc.TopAbs_ShapeEnum.TopAbs_SOLID);
  if (rest.length > 0 && solids.length !== 1) {
    throw new InputError(
      solids.length === 0
        ? 'The cuts leave no material. Make them smaller, or drop one.'
        : `The features fall apart into ${solids.length} bodies. Make them touch, or drop those that do not.`,
    );
  }
  if (!keep(new oc.BRepCheck_Analyzer(shape, true, false, false)).IsValid()) {
    throw new InputError('The features do not make a valid solid. Change or drop the last one.');
  }
  return solids.length === 1 ? solids[0] : shape;
}
