import { seededRandom } from '../../app/geometry/random.ts';
import { IDENTITY, invert, rotationFromVector, transformPoint, transformPositions } from '../../app/geometry/rigid.ts';
import { tessellate } from '../../app/nurbs/tessellate.ts';

// Parts as signed distance functions of (x, y, z), written apart from the product so that they can judge it.

const { abs, hypot, max, min } = Math;

export const disc =
  (radius, cx = 0, cy = 0) =>
  (x, y) =>
    hypot(x - cx, y - cy) - radius;

export const rectangle =
  (width, depth, corner = 0, cx = 0, cy = 0) =>
  (x, y) => {
    const [a, b] = [abs(x - cx) - width / 2 + corner, abs(y - cy) - depth / 2 + corner];
    return (corner ? hypot(max(a, 0), max(b, 0)) + min(max(a, b), 0) : max(a, b)) - corner;
  };

export const polygon = (corners) => (x, y) => {
  let [least, inside] = [Infinity, false];
  for (let i = 0, k = corners.length - 1; i < corners.length; k = i++) {
    const [ax, ay, dx, dy] = [
      corners[i][0],
      corners[i][1],
      corners[k][0] - corners[i][0],
      corners[k][1] - corners[i][1],
    ];
    const t = min(1, max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)));
    least = min(least, (x - ax - t * dx) ** 2 + (y - ay - t * dy) ** 2);
    if (ay > y !== ay + dy > y && x < ax + ((y - ay) * dx) / dy) inside = !inside;
  }
  return (inside ? -1 : 1) * Math.sqrt(least);
};

export const union =
  (...parts) =>
  (x, y, z) =>
    parts.reduce((least, part) => min(least, part(x, y, z)), Infinity);
export const without =
  (part, ...cuts) =>
  (x, y, z) =>
    cuts.reduce((most, cut) => max(most, -cut(x, y, z)), part(x, y, z));

export const extruded =
  (profile, low, high, draft = 0) =>
  (x, y, z) =>
    max(profile(x, y) + (z - low) * Math.tan((draft * Math.PI) / 180), low - z, z - high);

/** A profile that is to reach the axis should cross it. */
export const revolved = (profile) => (x, y, z) => profile(hypot(x, y), z);

/** The part with its z axis laid along x. */
export const alongX = (part) => (x, y, z) => part(y, z, x);

/** A U in the plane z = 0: half a turn of this radius, and two legs that run down to y = -legs. */
export const bent = (profile, radius, legs) => (x, y, z) =>
  max(profile((y > 0 ? hypot(x, y) : abs(x)) - radius, z), -legs - y);

function gradient(part, x, y, z) {
  const [h, at] = [1e-5, part(x, y, z)];
  return [(part(x + h, y, z) - at) / h, (part(x, y + h, z) - at) / h, (part(x, y, z + h) - at) / h];
}

/** Even, noisy points on a part that lies within `reach` of the origin. `keep(point, normal)` hides some. */
export function scanOf(
  part,
  { count = 20_000, reach = 35, noise = 0.02, seed = 1, posed = true, keep = (_point, _normal) => true } = {},
) {
  const random = seededRandom(seed);
  const cells = [];
  for (let x = -reach; x < reach; x += 2) {
    for (let y = -reach; y < reach; y += 2) {
      for (let z = -reach; z < reach; z += 2) if (abs(part(x + 1, y + 1, z + 1)) < 2.2) cells.push([x, y, z]);
    }
  }
  const points = [];
  while (points.length < 3 * count) {
    const [x, y, z] = cells[random.below(cells.length)].map((corner) => corner + 2 * random.uniform());
    const distance = part(x, y, z);
    if (abs(distance) > 0.2) continue;
    const normal = gradient(part, x, y, z);
    const foot = [x, y, z].map((value, k) => value - (distance * normal[k]) / hypot(...normal) ** 2);
    if (!(abs(part(...foot)) < 1e-3) || !keep(foot, normal)) continue;
    points.push(...foot.map((value) => value + noise * random.gaussian()));
  }
  const three = (size) => [size * random.gaussian(), size * random.gaussian(), size * random.gaussian()];
  const pose = posed ? { rotation: rotationFromVector(three(1)), translation: three(50) } : IDENTITY;
  const back = invert(pose);
  return {
    cloud: { positions: transformPositions(pose, points) },
    pose,
    truth: (point) => part(...transformPoint(back, point)),
  };
}

/** The RMS distance of the model's surface from the true part, by area. */
export function errorOf(model, truth) {
  const { positions, triangles } = tessellate(model.faces, 0.002);
  let [area, squares] = [0, 0];
  for (let i = 0; i < triangles.length; i += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => [...positions.subarray(3 * triangles[i + k], 3 * triangles[i + k] + 3)]);
    const [u, v] = [b, c].map((corner) => corner.map((value, k) => value - a[k]));
    const own = hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
    area += own;
    squares += own * truth(a.map((value, k) => (value + b[k] + c[k]) / 3)) ** 2;
  }
  return Math.sqrt(squares / area);
}

/** What a method is given for such a scan. */
export const inputOf = (cloud, more = {}) => ({ cloud, noiseMm: 0.02, toleranceMm: 0.026, settings: {}, ...more });
