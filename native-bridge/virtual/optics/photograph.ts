import type { Task } from '../../../app/parallel/task.ts';
import type { Build } from '../geometry.ts';
import { encodeFrame } from './jpeg.ts';
import { RayTracer, type Scene } from './ray-tracer.ts';

let latest: { build: string; tracer: RayTracer } | undefined;

/** A JPEG of the scene. The room of the latest build stays traced. */
export function photograph(build: Build, scene: Scene): Uint8Array {
  const key = JSON.stringify(build);
  if (latest?.build !== key) latest = { build: key, tracer: new RayTracer(build) };
  return encodeFrame(latest.tracer.render(scene));
}

export const photographTask: Task<{ build: Build; scene: Scene }, Uint8Array> = {
  name: 'virtual.photograph',
  run: ({ build, scene }) => photograph(build, scene),
};
