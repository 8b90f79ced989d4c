import { InputError } from '../errors.ts';
import type { Scan } from '../scan/scan.ts';

/** More views than this add time and memory but hardly any accuracy. */
export const MOST_VIEWS = 48;
const LEAST_VIEWS = 5;
/** Two views further apart than this see too little in common. */
export const WIDEST_STEP = 46;
/** Views closer than this repeat each other. */
const LEAST_STEP = 1;

export interface Photo {
  file: string;
  angle: number;
}

/** The turn from one angle to another, in (-180, 180]. */
export const turnBetween = (from: number, to: number): number => 180 - ((((from - to + 180) % 360) + 360) % 360);

export function photosOf(scan: Scan): Photo[] {
  return scan.frames.flatMap(({ file, angle, laser }) =>
    laser === undefined && angle !== undefined ? [{ file, angle }] : [],
  );
}

function thinned(photos: Photo[], leastStep: number): Photo[] {
  const kept = photos.slice(0, 1);
  for (const photo of photos) {
    const fromLast = Math.abs(photo.angle - kept[kept.length - 1].angle);
    if (fromLast >= leastStep && 360 - Math.abs(photo.angle - kept[0].angle) >= LEAST_STEP) kept.push(photo);
  }
  return kept;
}

/**
 * The photos to work on: once round from the first in the direction that the disk was turned, with no repeats,
 * and with angles that run on past 360 or below 0.
 */
export function selectPhotos(scan: Scan): Photo[] {
  const photos = photosOf(scan);
  const turns = photos.slice(1).map((photo, i) => Math.sign(turnBetween(photos[i].angle, photo.angle)));
  const direction = turns.reduce((sum, turn) => sum + turn, 0) < 0 ? -1 : 1;
  const first = photos[0]?.angle;
  const ordered = photos
    .map(({ file, angle }) => ({
      file,
      angle: first + direction * ((((direction * (angle - first)) % 360) + 360) % 360),
    }))
    .sort((a, b) => direction * (a.angle - b.angle));
  let kept = thinned(ordered, LEAST_STEP);
  for (let step = LEAST_STEP; kept.length > MOST_VIEWS; step += 0.25) kept = thinned(ordered, step);
  if (kept.length < LEAST_VIEWS) {
    throw new InputError(
      `scan.json has too few views: ${kept.length} at different angles, and at least ${LEAST_VIEWS} are needed. ` +
        'Scan again with a photo about every 10°.',
    );
  }
  if (neighbourPairs(kept.map((photo) => photo.angle)).length < LEAST_VIEWS - 1) {
    throw new InputError(
      `scan.json has too few views near each other: photos more than ${WIDEST_STEP - 1}° apart cannot be matched. ` +
        'Scan again with a photo about every 10°.',
    );
  }
  return kept;
}

/** Each view with the next one round the disk that is at least `leastStep` on, if that is near enough to match. */
export function neighbourPairs(angles: number[], leastStep = 0): [number, number][] {
  return angles.flatMap((angle, i): [number, number][] => {
    for (let ahead = 1; ahead < angles.length; ahead++) {
      const next = (i + ahead) % angles.length;
      const step = Math.abs(turnBetween(angle, angles[next]));
      if (step > WIDEST_STEP) break;
      if (step >= leastStep) return [[i, next]];
    }
    return [];
  });
}
