import type { Task } from '../parallel/task.ts';
import type { Pixel } from '../scan/camera.ts';
import type { Board } from '../scan/scan.ts';
import { type BoardStripe, findBoardStripe } from './board-stripe.ts';
import { findBoard, type Sighting } from './detect/find-board.ts';

export interface Size {
  width: number;
  height: number;
}

/** One pose of the board: a frame with the lasers off, and the laser frames taken with it. */
export interface Shot {
  file: string;
  /** Absent for a board held by hand. */
  angle?: number;
  lit: { file: string; laser: number }[];
}

export interface View {
  file: string;
  angle?: number;
  corners: Pixel[];
  stripes: (BoardStripe & { laser: number })[];
}

export type Observation = Sighting & Omit<View, 'corners'> & { size: Size };

export const observeShot: Task<{ folder: string; board: Board; shot: Shot }, Observation> = {
  name: 'calibration.observeShot',
  async run({ folder, board, shot: { file, angle, lit } }, { readImage }) {
    const image = await readImage(folder, file);
    const size = { width: image.width, height: image.height };
    const sighting = findBoard(image, board);
    const stripes: View['stripes'] = [];
    for (const frame of lit) {
      const stripe =
        sighting.corners && findBoardStripe(await readImage(folder, frame.file, size), image, board, sighting.corners);
      if (stripe) stripes.push({ ...stripe, laser: frame.laser });
    }
    return { ...sighting, file, angle, size, stripes };
  },
};
