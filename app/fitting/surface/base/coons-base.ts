import { InputError } from '../../../errors.ts';
import { addScaled, distance, scale, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { CurveEvaluator } from '../../../nurbs/evaluate-curve.ts';
import { interpolateCurve } from '../../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { type Net, netThrough, OPEN } from '../net.ts';

/** The bilinearly blended Coons patch of four boundaries, picked in order round the patch with equally many points each. */
export function coonsBase(picked: Vec3[]): Net {
  const perSide = picked.length / 4;
  if (!Number.isInteger(perSide) || picked.some((point, i) => distance(point, picked[(i + 1) % picked.length]) === 0)) {
    throw new InputError(
      `${picked.length} picked points do not make four boundaries. Go round the patch from a corner with the same number of ` +
        'different points on each side: 4, 8, 12 and so on in all.',
    );
  }
  const [south, east, north, west] = [0, 1, 2, 3].map((side) => {
    const through = Array.from({ length: perSide + 1 }, (_, k) => picked[(side * perSide + k) % picked.length]);
    const curve = new CurveEvaluator(interpolateCurve(Float64Array.from(through.flat()), 3));
    return (t: number): Vec3 => vec3At(curve.evaluate(t), 0);
  });
  const breaks = evenBreaks(Math.max(3, 2 * perSide));
  return netThrough({ ...OPEN, breaksU: breaks, breaksV: breaks }, (u, v) => {
    const mix = (a: Vec3, b: Vec3, t: number): Vec3 => addScaled(scale(a, 1 - t), b, t);
    const corners = mix(mix(south(0), south(1), u), mix(north(1), north(0), u), v);
    return addScaled(addScaled(mix(south(u), north(1 - u), v), mix(west(1 - v), east(v), u), 1), corners, -1);
  });
}
