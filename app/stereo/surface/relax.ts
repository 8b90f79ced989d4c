import { clamp } from '../../geometry/statistics.ts';
import { diffuse, LINKS, type Net } from './net.ts';

/** For each vertex, the sum over its neighbours of their vector less its own. */
export function vectorDifferences({ count, neighbours }: Net, vectors: Float32Array): Float32Array {
  const sums = new Float32Array(3 * count);
  for (let i = 0; i < count; i++) {
    let x = -LINKS * vectors[3 * i];
    let y = -LINKS * vectors[3 * i + 1];
    let z = -LINKS * vectors[3 * i + 2];
    for (let n = LINKS * i; n < LINKS * (i + 1); n++) {
      const at = 3 * neighbours[n];
      x += vectors[at];
      y += vectors[at + 1];
      z += vectors[at + 2];
    }
    sums[3 * i] = x;
    sums[3 * i + 1] = y;
    sums[3 * i + 2] = z;
  }
  return sums;
}

/**
 * For each vertex, the mean height of the surface over a square of this side that touches it there: negative where it
 * is convex. A flat window that is matched to a curved surface lands that far off.
 */
export function sagOf(net: Net, side: number): Float32Array {
  const { count, positions, normals, neighbours } = net;
  const sags = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    let rise = 0;
    let squares = 1e-12;
    for (let n = LINKS * i; n < LINKS * (i + 1); n++) {
      for (let k = 0; k < 3; k++) {
        const along = positions[3 * neighbours[n] + k] - positions[3 * i + k];
        rise += along * normals[3 * i + k];
        squares += along * along;
      }
    }
    sags[i] = (side * side * rise) / (6 * squares);
  }
  // Spread over the window itself, or the correction would feed on the net's own roughness.
  return diffuse(net, sags, Math.ceil((side / net.spacing) ** 2 / 6));
}

function addQuadNormals({ positions: p, normals, quads }: Net): void {
  for (let q = 0; q < quads.length; q += 4) {
    const a = 3 * quads[q];
    const b = 3 * quads[q + 1];
    const c = 3 * quads[q + 2];
    const d = 3 * quads[q + 3];
    const x = (p[c + 1] - p[a + 1]) * (p[d + 2] - p[b + 2]) - (p[c + 2] - p[a + 2]) * (p[d + 1] - p[b + 1]);
    const y = (p[c + 2] - p[a + 2]) * (p[d] - p[b]) - (p[c] - p[a]) * (p[d + 2] - p[b + 2]);
    const z = (p[c] - p[a]) * (p[d + 1] - p[b + 1]) - (p[c + 1] - p[a + 1]) * (p[d] - p[b]);
    const scale = 1 / (Math.sqrt(x * x + y * y + z * z) + 1e-12);
    for (let k = q; k < q + 4; k++) {
      normals[3 * quads[k]] += scale * x;
      normals[3 * quads[k] + 1] += scale * y;
      normals[3 * quads[k] + 2] += scale * z;
    }
  }
}

/** Sets the normals to the mean of those of the quads nearby, and the evenness from that mean's length. */
export function updateNormals(net: Net): void {
  const { count, normals, degrees, evenness } = net;
  normals.fill(0);
  addQuadNormals(net);
  for (let k = 0; k < 3 * count; k++) normals[k] /= degrees[(k / 3) | 0] || 1;
  for (let pass = 0; pass < 2; pass++) {
    const differences = vectorDifferences(net, normals);
    for (let k = 0; k < 3 * count; k++) normals[k] += differences[k] / (LINKS + 1);
  }
  for (let i = 0, at = 0; i < count; i++, at += 3) {
    const size = Math.sqrt(
      normals[at] * normals[at] + normals[at + 1] * normals[at + 1] + normals[at + 2] * normals[at + 2],
    );
    evenness[i] = clamp((size - 0.55) / 0.3, 0, 1);
    if (size === 0) normals[at + 2] = 1;
    else for (let k = at; k < at + 3; k++) normals[k] /= size;
  }
}

/** Slides each vertex along the surface toward the middle of its neighbours. Where it is crumpled, it also shrinks. */
export function relax(net: Net, passes: number): void {
  const { count, positions: p, normals: n, degrees, evenness } = net;
  for (let pass = 0; pass < passes; pass++) {
    const pulls = vectorDifferences(net, p);
    for (let i = 0, at = 0; i < count; i++, at += 3) {
      const held = evenness[i] * (n[at] * pulls[at] + n[at + 1] * pulls[at + 1] + n[at + 2] * pulls[at + 2]);
      const share = 0.7 / (degrees[i] || 1);
      for (let k = at; k < at + 3; k++) p[k] += share * (pulls[k] - held * n[k]);
    }
  }
  updateNormals(net);
}
