import type { KernelMemory } from '../../kernels/kernel.ts';
import type { JobContext } from '../../parallel/job.ts';
import { OUTLINE_STRIDE } from '../object/outline.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { View } from '../views.ts';
import type { Net } from './net.ts';
import { evidenceOfPatches, PATCH_SIDE } from './patches.ts';
import { relax, sagOf, updateNormals } from './relax.ts';
import { footprintOf, type Scene } from './scene.ts';
import { type Evidence, settle } from './settle.ts';
import {
  allocateSight,
  CONTACT_STRIDE,
  type Contacts,
  markSeen,
  type Outlined,
  type Sight,
  touchOutlines,
} from './sight.ts';

const STAGE = 'Refining the surface';
/** In pixels, for each round: between a patch's samples, and the gap to an outline that is still believed. */
const ROUNDS = [
  { step: 1.4, gap: 2 },
  { step: 1.1, gap: 1 },
  { step: 0.9, gap: 0.5 },
];
/** A surface that a round moves by less than this many pixels needs no further one. */
const AT_REST = 0.07;
/** Neighbouring cells of a depth map share most of their windows, and neighbouring maps a photo. */
const DEPTH_MAP_OVERLAP = 40;

/** For each vertex, the weight (1 / variance) that each kind of evidence had in the last round. */
export interface Backing {
  texture: Float32Array;
  outline: Float32Array;
  /** One byte for each view and vertex. */
  seen: Uint8Array;
  sight: Sight;
  /** The share of all outline points that the surface comes within a pixel of. */
  outlineAgreement: number;
}

/** Where the patches say less, the depth maps hold a vertex near the place where they first put it. */
function addDepthMaps({ weights, pulls }: Evidence, net: Net, first: Float32Array, supports: Float32Array): void {
  const { count, positions, normals } = net;
  for (let i = 0; i < count; i++) {
    const weight = Math.max(0, supports[i] / DEPTH_MAP_OVERLAP - weights[i]);
    weights[i] += weight;
    for (let k = 3 * i; k < 3 * i + 3; k++) pulls[i] += weight * normals[k] * (first[k] - positions[k]);
  }
}

/** A gap much wider than `believed` may be a fault of the outline, and pulls less. */
function addContacts({ weights, pulls }: Evidence, touched: Contacts[], believed: number): Float32Array {
  const added = new Float32Array(weights.length);
  for (const { contacts: list } of touched) {
    for (let at = 0; at < list.length; at += CONTACT_STRIDE) {
      const weight = list[at + 2] / (1 + (list[at + 1] / believed) ** 2);
      added[list[at]] += weight;
      weights[list[at]] += weight;
      pulls[list[at]] += weight * list[at + 1];
    }
  }
  return added;
}

/** Moves the net to where the depth maps, the texture in all views and the outlines together put the surface. */
export async function refineSurface(
  net: Net,
  supports: Float32Array,
  scene: Scene,
  views: View[],
  geometry: Geometry,
  memory: KernelMemory,
  { pool, progress }: JobContext,
): Promise<Backing> {
  const { spacing } = net;
  const footprint = footprintOf(geometry);
  const first = net.positions.slice();
  const seen = memory.allocate(Uint8Array, views.length * net.count);
  const outlined = views.map(
    ({ outline }, view): Outlined => ({ view, outline, rotation: geometry.poses[view].rotation }),
  );
  const shares = Array.from({ length: pool.size }, (_, k) => ({
    sight: allocateSight(net, scene, geometry.camera, memory),
    views: outlined.filter(({ view }) => view % pool.size === k),
  }));
  progress(STAGE, 0);
  updateNormals(net);
  relax(net, 4);
  const cell = (1.7 * spacing) / footprint;
  const look = (): Promise<unknown> =>
    Promise.all(
      shares.map(({ sight, views }) =>
        pool.run(markSeen, { sight, views: views.map(({ view }) => view), spacing, cell, seen }),
      ),
    );
  await look();
  const backing: Backing = { texture: supports, outline: supports, seen, sight: shares[0].sight, outlineAgreement: 0 };
  const outlinePoints = views.reduce((sum, view) => sum + view.outline.length / OUTLINE_STRIDE, 0);
  for (const [round, { step, gap }] of ROUNDS.entries()) {
    const [contacts, evidence] = await Promise.all([
      Promise.all(shares.map((share) => pool.run(touchOutlines, share))),
      evidenceOfPatches(net, scene, seen, step * footprint, round, memory, pool),
    ]);
    addDepthMaps(evidence, net, first, supports);
    const sags = sagOf(net, PATCH_SIDE * step * footprint);
    for (let i = 0; i < net.count; i++) evidence.pulls[i] -= evidence.weights[i] * sags[i];
    backing.texture = evidence.weights.slice();
    backing.outline = addContacts(evidence, contacts.flat(), gap * footprint);
    backing.outlineAgreement = contacts.flat().reduce((sum, { agreeing }) => sum + agreeing, 0) / (outlinePoints || 1);
    const moved = settle(net, evidence, memory);
    relax(net, 3);
    progress(STAGE, (round + 1) / ROUNDS.length);
    if (round > 0 && moved < AT_REST * footprint) break;
  }
  await look();
  return backing;
}
