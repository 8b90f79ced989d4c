import { countOf, type PointCloud } from '../../../geometry/cloud.ts';
import { KdTree } from '../../../geometry/kd-tree.ts';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import { sampleIndices } from '../../../geometry/random.ts';
import { dot, subtract, vec3At } from '../../../geometry/vec3.ts';
import { SurfaceEvaluator } from '../../../nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { evaluatorOf, type Net, netThrough, sampleGrid, surfaceOf } from '../net.ts';

/** Turns an open patch to face as the cloud's normals do or, without them, to the side on which the cloud bulges. */
export function faceOutward(net: Net, cloud: PointCloud): Net {
  const pointAt = evaluatorOf(net);
  const steps = evenBreaks(20);
  const tree = new KdTree(sampleGrid(pointAt, steps, steps));
  const evaluator = new SurfaceEvaluator(surfaceOf(net));
  const sample = sampleIndices(countOf(cloud), 1000);
  const { centroid, variances } = principalAxes(cloud.positions, sample);
  let agreement = 0;
  for (const i of sample) {
    const offset = subtract(vec3At(cloud.positions, i), centroid);
    const nearest = tree.nearest(...vec3At(cloud.positions, i));
    const normal = vec3At(
      evaluator.evaluateNormal(steps[Math.floor(nearest / steps.length)], steps[nearest % steps.length]),
      0,
    );
    // A dome's rim lies behind its centroid, and its middle in front.
    const middleness = variances[0] + variances[1] - dot(offset, offset);
    const bulge = dot(normal, offset) * (Math.sqrt(variances[0]) + middleness / Math.sqrt(variances[0]));
    agreement += cloud.normals ? dot(normal, vec3At(cloud.normals, i)) : bulge;
  }
  if (agreement >= 0) return net;
  return netThrough({ ...net, breaksV: net.breaksV.map((v) => 1 - v).reverse() }, (u, v) => pointAt(u, 1 - v));
}
