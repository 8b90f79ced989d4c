import type { Frame } from '../scan/scan.ts';

/** The frame with the lasers off at the same angle as `frames[index]`; the nearest in time if the angle was repeated. */
export function unlitPartner(frames: Frame[], index: number): Frame | undefined {
  const { angle } = frames[index];
  if (angle === undefined) return undefined;
  for (let away = 1; away < frames.length; away++) {
    for (const other of [frames[index - away], frames[index + away]])
      if (other?.angle === angle && other.laser === undefined) return other;
  }
  return undefined;
}
