import type { Mesh } from '../../../geometry/mesh.ts';
import { clamp } from '../../../geometry/statistics.ts';
import { addScaled, dot, subtract, type Vec3 } from '../../../geometry/vec3.ts';
import type { Lattice } from './lattice.ts';

// Each cube is cut into six tetrahedra round its long diagonal, which gives every node these 14 neighbours.
const FORWARD = [1, 2, 3, 4, 5, 6, 7].map((bits): Vec3 => [bits & 1, (bits >> 1) & 1, bits >> 2]);
const STEPS = [...FORWARD, ...FORWARD.map((step) => subtract([0, 0, 0], step))];
/** Per neighbour, a bit for each other neighbour that it touches. */
const TOUCHES = STEPS.map((a) =>
  STEPS.reduce((bits, b, k) => (STEPS.some((c) => String(subtract(a, b)) === String(c)) ? bits | (1 << k) : bits), 0),
);
/** The corners of each tetrahedron, as x + 2y + 4z, all with the same handedness. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 6, 4, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
];
/** The even permutations of four corners: they keep the handedness. */
const TURNS = ['0123', '0231', '0312', '1032', '1203', '1320', '2013', '2130', '2301', '3021', '3102', '3210'].map(
  (turn) => [...turn].map(Number),
);

function isOnePiece(bits: number): boolean {
  let reached = bits & -bits;
  for (let before = 0; before !== reached; ) {
    before = reached;
    for (let k = 0; k < STEPS.length; k++) if (reached & (1 << k)) reached |= TOUCHES[k] & bits;
  }
  return bits !== 0 && reached === bits;
}

/** 1 for every node but those on the lattice's six faces. */
function innerNodes({ counts, strides, size }: Lattice): Uint8Array {
  const inner = new Uint8Array(size);
  for (let k = 1; k < counts[2] - 1; k++) {
    for (let j = 1; j < counts[1] - 1; j++)
      inner.fill(1, k * strides[2] + j * strides[1] + 1, k * strides[2] + (j + 1) * strides[1] - 1);
  }
  return inner;
}

/** Breadth first from `queue`, through the nodes still flagged in `open`. Returns the nodes by their number of steps. */
function flood(queue: number[], open: Uint8Array, offsets: number[]): number[][] {
  const shells = [queue];
  for (const node of queue) open[node] = 0;
  for (const shell of shells) {
    const next: number[] = [];
    for (const node of shell) {
      for (const offset of offsets) {
        if (!open[node + offset]) continue;
        open[node + offset] = 0;
        next.push(node + offset);
      }
    }
    if (next.length > 0) shells.push(next);
  }
  return shells;
}

function largestPiece(inside: Uint8Array, offsets: number[]): number[] {
  let largest: number[] = [];
  for (let node = inside.indexOf(1); node >= 0; node = inside.indexOf(1, node)) {
    const piece = flood([node], inside, offsets).flat();
    if (piece.length > largest.length) largest = piece;
  }
  return largest;
}

/**
 * Carves the lattice down to the largest piece of the solid, furthest nodes first, never taking a node that would
 * change the topology. What is left is a ball whatever the field: hollows are filled, and tunnels keep a membrane.
 * The last `coat` layers of nodes are left on.
 */
function carveBall(lattice: Lattice, values: Float32Array, coat: number): Uint8Array {
  const offsets = STEPS.map((step) => dot(step, lattice.strides));
  const solid = innerNodes(lattice);
  const body = largestPiece(
    solid.map((inner, node) => (inner && values[node] < 0 ? 1 : 0)),
    offsets,
  );
  const due = new Uint8Array(lattice.size);
  const verdicts = new Int8Array(1 << STEPS.length);
  for (const queue of flood(body, solid.slice(), offsets)
    .slice(1 + coat)
    .reverse()) {
    for (const node of queue) due[node] = 1;
    for (const node of queue) {
      let bits = 0;
      for (let k = 0; k < offsets.length; k++) bits |= solid[node + offsets[k]] << k;
      verdicts[bits] ||= isOnePiece(bits) && isOnePiece(verdicts.length - 1 - bits) ? 1 : -1;
      // A node that must stay for now is looked at again when a neighbour goes.
      due[node] = verdicts[bits] > 0 ? 0 : 2;
      if (verdicts[bits] < 0) continue;
      solid[node] = 0;
      for (const offset of offsets) {
        if (due[node + offset] !== 2) continue;
        due[node + offset] = 1;
        queue.push(node + offset);
      }
    }
  }
  return solid;
}

/** The surface of the field's solid by marching tetrahedra: always one closed sheet with no handles, facing out. */
export function ballMesh(lattice: Lattice, values: Float32Array, coat = 0): Mesh {
  const solid = carveBall(lattice, values, coat);
  const corners = [0, ...FORWARD.map((step) => dot(step, lattice.strides))];
  const positions: number[] = [];
  const triangles: number[] = [];
  const vertices = new Map<number, number>();
  const crossing = (inner: number, outer: number): number => {
    const key = inner * lattice.size + outer;
    if (!vertices.has(key)) {
      const share = values[inner] < 0 && values[outer] >= 0 ? values[inner] / (values[inner] - values[outer]) : 0.5;
      const start = lattice.pointOf(inner);
      vertices.set(key, positions.length / 3);
      positions.push(...addScaled(start, subtract(lattice.pointOf(outer), start), clamp(share, 0.02, 0.98)));
    }
    return vertices.get(key) as number;
  };
  for (let node = 0; node + corners[7] < lattice.size; node++) {
    let filled = 0;
    for (const corner of corners) filled += solid[node + corner];
    if (filled === 0 || filled === 8) continue;
    for (const tetrahedron of TETRAHEDRA) {
      const nodes = tetrahedron.map((corner) => node + corners[corner]);
      const count = nodes.reduce((sum, corner) => sum + solid[corner], 0);
      if (count === 0 || count === 4) continue;
      const solidFirst = TURNS.find((turn) =>
        turn.every((k, place) => solid[nodes[k]] === (place < count ? 1 : 0)),
      ) as number[];
      const [a, b, c, d] = solidFirst.map((k) => nodes[k]);
      if (count === 1) triangles.push(crossing(a, b), crossing(a, c), crossing(a, d));
      else if (count === 3) triangles.push(crossing(a, d), crossing(b, d), crossing(c, d));
      else
        triangles.push(crossing(a, c), crossing(a, d), crossing(b, d), crossing(a, c), crossing(b, d), crossing(b, c));
    }
  }
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
}
