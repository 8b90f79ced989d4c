import { inlinePool } from '../../app/parallel/task.ts';
import { RayTracer } from '../../native-bridge/virtual/optics/ray-tracer.ts';

/** Frames of the virtual rig that never touch a file. `shoot(frame, scene)` adds one; `pool` reads them. */
export function renderedFrames(build = {}) {
  const tracer = new RayTracer({ seed: 2, width: 480, laserColour: 'red', ...build });
  const images = new Map();
  const frames = [];
  return {
    rig: tracer.geometry.rig,
    frames,
    images,
    pool: inlinePool({ readImage: async (_folder, file) => images.get(file) }),
    shoot(frame, scene) {
      const shot = frames.length;
      const lasers = frame.laser === undefined ? [] : [frame.laser];
      images.set(`${shot}.png`, tracer.render({ angle: frame.angle ?? 0, exposure: 0.55, lasers, shot, ...scene }));
      frames.push({ file: `${shot}.png`, ...frame });
    },
  };
}
