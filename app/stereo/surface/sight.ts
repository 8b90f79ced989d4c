// What each view sees of the surface, and where the surface touches the view's outline.
import type { Mat3 } from '../../geometry/rigid.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import type { Task } from '../../parallel/task.ts';
import type { Camera } from '../../scan/rig.ts';
import { multiviewKernel } from '../kernels.ts';
import { OUTLINE_STRIDE } from '../object/outline.ts';
import type { Net } from './net.ts';
import { type Scene, VIEW_BYTES } from './scene.ts';

/** Per contact: the vertex, how far out it must move to touch the outline's ray, and 1 / variance of that, in mm. */
export const CONTACT_STRIDE = 3;
/** An outline point further than this from the surface's own outline, in pixels, belongs to something else. */
const MOST_GAP = 4;
/** Vertices this close to the outermost, in pixels, share its contact. */
const TOUCHING = 0.12;
/** A vertex whose facing is within this of zero may be on the outline, and is too slanted to be seen. */
const GRAZING = 0.2;

/** The net, with room for how one view at a time sees each vertex. */
export interface Sight extends Pick<Net, 'count' | 'positions' | 'normals'> {
  scene: Scene;
  camera: Camera;
  xs: Float32Array;
  ys: Float32Array;
  depths: Float32Array;
  /** The cosine between the normal and the line of sight. */
  facings: Float32Array;
}

export function allocateSight(
  { count, positions, normals }: Net,
  scene: Scene,
  camera: Camera,
  memory: KernelMemory,
): Sight {
  const [xs, ys, depths, facings] = Array.from({ length: 4 }, () => memory.allocate(Float32Array, count));
  return { count, positions, normals, scene, camera, xs, ys, depths, facings };
}

export function lookFrom({ scene, count, positions, normals, xs, ys }: Sight, view: number): void {
  const addresses = [scene.camera, scene.views + VIEW_BYTES * view, positions.byteOffset, normals.byteOffset];
  multiviewKernel(scene.memory).projectVertices(...addresses, count, xs.byteOffset, ys.byteOffset - xs.byteOffset);
}

/** The index of the pixel at which a vertex is seen, or -1 outside the picture. */
export function pixelOf({ xs, ys, camera }: Sight, vertex: number): number {
  const x = xs[vertex] + 0.5;
  const y = ys[vertex] + 0.5;
  return x >= 0 && y >= 0 && x < camera.width && y < camera.height ? (y | 0) * camera.width + (x | 0) : -1;
}

/** Sets `seen` for the vertices that face the view with nothing in front, by a depth buffer of `cell` pixels. */
function markView(sight: Sight, spacing: number, cell: number, seen: Uint8Array): void {
  const { count, camera, xs, ys, depths, facings } = sight;
  const columns = Math.ceil(camera.width / cell);
  const nearest = new Float32Array(columns * Math.ceil(camera.height / cell)).fill(Infinity);
  const cellOf = (i: number): number => ((ys[i] / cell) | 0) * columns + ((xs[i] / cell) | 0);
  for (let i = 0; i < count; i++) {
    const inView = facings[i] > 0 && pixelOf(sight, i) >= 0;
    seen[i] = inView && facings[i] > GRAZING ? 1 : 0;
    if (inView && depths[i] < nearest[cellOf(i)]) nearest[cellOf(i)] = depths[i];
  }
  for (let i = 0; i < count; i++) {
    if (seen[i] && (depths[i] - nearest[cellOf(i)]) * facings[i] > 3 * spacing) seen[i] = 0;
  }
}

/** `seen` has a byte for each view and vertex, one view after another. */
export const markSeen: Task<{ sight: Sight; views: number[]; spacing: number; cell: number; seen: Uint8Array }, void> =
  {
    name: 'stereo.markSeen',
    run({ sight, views, spacing, cell, seen }) {
      for (const view of views) {
        lookFrom(sight, view);
        markView(sight, spacing, cell, seen.subarray(view * sight.count));
      }
    },
  };

/** Gives each pixel near the outline the number of the outline point across from it, counting from 1. */
function claimPixels(outline: Float32Array, width: number, owners: Uint16Array): void {
  owners.fill(0);
  // Further to the side first, so that the nearest point has the last word.
  for (const aside of [1.7, -1.7, 0.85, -0.85, 0]) {
    for (let at = 0; at < outline.length; at += OUTLINE_STRIDE) {
      for (let out = -MOST_GAP - 1; out <= MOST_GAP + 1; out += 0.7) {
        const x = outline[at] + out * outline[at + 2] - aside * outline[at + 3] + 0.5;
        const y = outline[at + 1] + out * outline[at + 3] + aside * outline[at + 2] + 0.5;
        owners[(y | 0) * width + (x | 0)] = at / OUTLINE_STRIDE + 1;
      }
    }
  }
}

export interface Outlined {
  view: number;
  /** Camera from object. */
  rotation: Mat3;
  outline: Float32Array;
}

export interface Contacts {
  contacts: Float32Array;
  /** How many outline points the surface comes within a pixel of. */
  agreeing: number;
}

function contactsOf(sight: Sight, { rotation: m, outline }: Outlined, owners: Uint16Array): Contacts {
  const { count, camera, normals, xs, ys, depths, facings } = sight;
  const outermost = new Float32Array(outline.length / OUTLINE_STRIDE).fill(-Infinity);
  const grazing: { vertex: number; owner: number; beyond: number }[] = [];
  for (let vertex = 0; vertex < count; vertex++) {
    const pixel = Math.abs(facings[vertex]) < GRAZING ? pixelOf(sight, vertex) : -1;
    if (pixel < 0 || owners[pixel] === 0) continue;
    const owner = owners[pixel] - 1;
    const at = OUTLINE_STRIDE * owner;
    const beyond = (xs[vertex] - outline[at]) * outline[at + 2] + (ys[vertex] - outline[at + 1]) * outline[at + 3];
    if (beyond < outermost[owner] - TOUCHING) continue;
    let outward = 0;
    for (let k = 0; k < 3; k++)
      outward += normals[3 * vertex + k] * (m[k] * outline[at + 2] + m[3 + k] * outline[at + 3]);
    if (outward < 0.8) continue;
    outermost[owner] = Math.max(outermost[owner], beyond);
    grazing.push({ vertex, owner, beyond });
  }
  const touching = grazing.filter(
    ({ owner, beyond }) => beyond > outermost[owner] - TOUCHING && Math.abs(outermost[owner]) < MOST_GAP,
  );
  const sharers = new Uint16Array(outermost.length);
  for (const { owner } of touching) sharers[owner]++;
  const contacts = new Float32Array(CONTACT_STRIDE * touching.length);
  touching.forEach(({ vertex, owner }, i) => {
    const footprint = depths[vertex] / camera.fx;
    contacts[CONTACT_STRIDE * i] = vertex;
    contacts[CONTACT_STRIDE * i + 1] = -outermost[owner] * footprint;
    contacts[CONTACT_STRIDE * i + 2] = 1 / ((outline[OUTLINE_STRIDE * owner + 4] * footprint) ** 2 * sharers[owner]);
  });
  return { contacts, agreeing: outermost.filter((gap) => Math.abs(gap) < 1).length };
}

/**
 * The ray through an outline point grazes the object. The surface so far, which the neighbouring views' outlines
 * have shaped, says where along the ray: at its outermost vertices there. They are asked to close the gap.
 */
export const touchOutlines: Task<{ sight: Sight; views: Outlined[] }, Contacts[]> = {
  name: 'stereo.touchOutlines',
  run({ sight, views }) {
    const owners = new Uint16Array(sight.camera.width * sight.camera.height);
    return views.map((outlined) => {
      lookFrom(sight, outlined.view);
      claimPixels(outlined.outline, sight.camera.width, owners);
      return contactsOf(sight, outlined, owners);
    });
  },
};
