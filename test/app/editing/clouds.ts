import { seededRandom } from '../../../app/geometry/random.ts';
import { addScaled, normalise } from '../../../app/geometry/vec3.ts';

const NOISE = 0.03;

export function ballPoints(count, radius, centre) {
  const random = seededRandom(count);
  return Array.from({ length: count }, () => {
    const outward = normalise([random.gaussian(), random.gaussian(), random.gaussian()]);
    return addScaled(centre, outward, radius + NOISE * random.gaussian());
  }).flat();
}

/** In z = 0, without the middle that an object hides. */
export function diskPoints(count, radius, hidden) {
  const random = seededRandom(count + 1);
  return Array.from({ length: count }, () => {
    const out = Math.sqrt(hidden ** 2 + random.uniform() * (radius ** 2 - hidden ** 2));
    const angle = 2 * Math.PI * random.uniform();
    return [out * Math.cos(angle), out * Math.sin(angle), NOISE * random.gaussian()];
  }).flat();
}
