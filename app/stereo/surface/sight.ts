// What each view sees of the surface, and where the surface touches the view's outline.
import type { Rigid } from '../../geometry/rigid.ts';
import type { Vec3 } from '../../geometry/vec3.ts';
import type { Task } from '../../parallel/task.ts';
import { project } from '../../scan/camera.ts';
import type { Camera } from '../../scan/rig.ts';
import { OUTLINE_STRIDE } from '../object/outline.ts';
import { eyeOf } from '../working-space.ts';

export interface Sighting {
  camera: Camera;
  pose: Rigid;
  positions: Float32Array;
  normals: Float32Array;
  spacing: number;
}

/** Per contact: the vertex, how far out it must move to touch the outline's ray, and 1 / variance of that, in mm. */
export const CONTACT_STRIDE = 3;
/** An outline point further than this from the surface's own outline, in pixels, belongs to something else. */
const MOST_GAP = 4;
/** Vertices this close to the outermost, in pixels, share its contact. */
const TOUCHING = 0.12;

/** The cosine between a vertex's normal and its line of sight. */
export function facingOf(positions: Float32Array, normals: Float32Array, vertex: number, eye: Vec3): number {
  const x = eye[0] - positions[3 * vertex];
  const y = eye[1] - positions[3 * vertex + 1];
  const z = eye[2] - positions[3 * vertex + 2];
  return (
    (x * normals[3 * vertex] + y * normals[3 * vertex + 1] + z * normals[3 * vertex + 2]) /
    Math.sqrt(x * x + y * y + z * z)
  );
}

export function inCamera({ rotation: m, translation: t }: Rigid, positions: Float32Array, vertex: number): Vec3 {
  const x = positions[3 * vertex];
  const y = positions[3 * vertex + 1];
  const z = positions[3 * vertex + 2];
  return [
    m[0] * x + m[1] * y + m[2] * z + t[0],
    m[3] * x + m[4] * y + m[5] * z + t[1],
    m[6] * x + m[7] * y + m[8] * z + t[2],
  ];
}

/** Sets `seen` for the vertices that face the view with nothing in front of them, by a coarse depth buffer. */
export const markSeen: Task<Sighting & { seen: Uint8Array }, void> = {
  name: 'stereo.markSeen',
  run({ camera, pose, positions, normals, spacing, seen }) {
    const eye = eyeOf(pose);
    const cell = (1.7 * spacing * camera.fx) / Math.hypot(...pose.translation);
    const columns = Math.ceil(camera.width / cell);
    const nearest = new Float32Array(columns * Math.ceil(camera.height / cell)).fill(Infinity);
    const cells = new Int32Array(seen.length).fill(-1);
    const depths = new Float32Array(seen.length);
    for (let i = 0; i < seen.length; i++) {
      const facing = facingOf(positions, normals, i, eye);
      if (facing < 0.05) continue;
      const point = inCamera(pose, positions, i);
      const pixel = project(camera, point);
      if (!(pixel[0] >= 0 && pixel[1] >= 0 && pixel[0] < camera.width - 1 && pixel[1] < camera.height - 1)) continue;
      cells[i] = Math.floor(pixel[1] / cell) * columns + Math.floor(pixel[0] / cell);
      nearest[cells[i]] = Math.min(nearest[cells[i]], point[2]);
      depths[i] = point[2] - (3 * spacing) / Math.max(facing, 0.25);
    }
    for (let i = 0; i < seen.length; i++) seen[i] = cells[i] >= 0 && depths[i] < nearest[cells[i]] ? 1 : 0;
  },
};

/** For each pixel near the outline, the outline point across from it, or -1. */
function nearestOutlinePoints(outline: Float32Array, { width, height }: Camera): Int32Array {
  const owners = new Int32Array(width * height).fill(-1);
  // Further to the side first, so that the nearest point has the last word.
  for (const aside of [2, -2, 1.3, -1.3, 0.6, -0.6, 0]) {
    for (let at = 0; at < outline.length; at += OUTLINE_STRIDE) {
      for (let out = -MOST_GAP - 1; out <= MOST_GAP + 1; out += 0.7) {
        const x = Math.round(outline[at] + out * outline[at + 2] - aside * outline[at + 3]);
        const y = Math.round(outline[at + 1] + out * outline[at + 3] + aside * outline[at + 2]);
        owners[y * width + x] = at / OUTLINE_STRIDE;
      }
    }
  }
  return owners;
}

/**
 * The ray through an outline point grazes the object. The surface so far, which the neighbouring views' outlines
 * have shaped, says where along the ray: at its outermost vertices there. They are asked to close the gap.
 */
export const touchOutline: Task<Sighting & { outline: Float32Array }, Float32Array> = {
  name: 'stereo.touchOutline',
  run({ camera, pose, positions, normals, outline }) {
    const eye = eyeOf(pose);
    const owners = nearestOutlinePoints(outline, camera);
    const outermost = new Float32Array(outline.length / OUTLINE_STRIDE).fill(-Infinity);
    const grazing: { vertex: number; owner: number; beyond: number; footprint: number }[] = [];
    for (let vertex = 0; vertex < positions.length / 3; vertex++) {
      if (Math.abs(facingOf(positions, normals, vertex, eye)) > 0.25) continue;
      const point = inCamera(pose, positions, vertex);
      const [x, y] = project(camera, point);
      const owner = x >= 0 && x < camera.width - 1 ? owners[Math.round(y) * camera.width + Math.round(x)] : -1;
      if (!(owner >= 0)) continue;
      const at = OUTLINE_STRIDE * owner;
      const m = pose.rotation;
      let outward = 0;
      for (let k = 0; k < 3; k++)
        outward += normals[3 * vertex + k] * (m[k] * outline[at + 2] + m[3 + k] * outline[at + 3]);
      if (outward < 0.8) continue;
      const beyond = (x - outline[at]) * outline[at + 2] + (y - outline[at + 1]) * outline[at + 3];
      outermost[owner] = Math.max(outermost[owner], beyond);
      grazing.push({ vertex, owner, beyond, footprint: point[2] / camera.fx });
    }
    const touching = grazing.filter(
      ({ owner, beyond }) => beyond > outermost[owner] - TOUCHING && Math.abs(outermost[owner]) < MOST_GAP,
    );
    const sharers = new Uint16Array(outermost.length);
    for (const { owner } of touching) sharers[owner]++;
    const contacts = new Float32Array(CONTACT_STRIDE * touching.length);
    touching.forEach(({ vertex, owner, footprint }, i) => {
      const deviation = outline[OUTLINE_STRIDE * owner + 4] * footprint;
      contacts.set([vertex, -outermost[owner] * footprint, 1 / (deviation ** 2 * sharers[owner])], CONTACT_STRIDE * i);
    });
    return contacts;
  },
};
