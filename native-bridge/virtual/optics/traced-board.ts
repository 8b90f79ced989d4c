import { seededRandom } from '../../../app/geometry/random.ts';
import {
  compose,
  frameFromAxes,
  invert,
  type Rigid,
  rotate,
  rotationAboutZ,
  rotationFromVector,
  transformPoint,
} from '../../../app/geometry/rigid.ts';
import { clamp } from '../../../app/geometry/statistics.ts';
import { addScaled, subtract, type Vec3 } from '../../../app/geometry/vec3.ts';
import type { Board } from '../../../app/scan/scan.ts';
import { type Canvas, cover, LAMP, type Lens, type Subject } from './lens.ts';

const USUAL_HEIGHT = 35;
/** The laser sheets pass through the axis, where every stripe on the board would be the same line. */
const BEFORE_AXIS = 30;
/** Half the width of the lens's blur, in pixels. */
const BLUR = 1.1;

/** Disk from board (origin amid the corners, x right, y down, z away) when it stands on the disk. */
export function standingPose(board: Board, angle: number): Rigid {
  const middle = (board.height ?? USUAL_HEIGHT) + (board.square * (board.rows - 1)) / 2;
  const upright = frameFromAxes([0, 1, 0], [0, 0, -1], [-1, 0, 0], [BEFORE_AXIS, -1, middle]);
  return compose({ rotation: rotationAboutZ(angle + 0.8), translation: [0, 0, 0] }, upright);
}

/** The `view`th way that a careful hand holds it: tilted, and in turn toward each part of the picture. */
export function heldPose(board: Board, view: number, cameraFromDisk: Rigid): Rigid {
  const random = seededRandom(31 * view + 17);
  const size = board.square * Math.max(board.columns + 1, (4 / 3) * (board.rows + 1));
  const away = size * (view % 5 === 0 ? 1.7 : 2.1 + 0.15 * random.uniform());
  const [right, down] = [
    [0, 0],
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ][view % 5];
  const slant = 0.35 + 0.2 * random.uniform();
  const tilt: Vec3 = [slant * Math.cos(2.4 * view), slant * Math.sin(2.4 * view), 0.2 * random.uniform() - 0.1];
  const translation: Vec3 = [0.115 * right * away, 0.11 * down * away, away];
  return compose(invert(cameraFromDisk), { rotation: rotationFromVector(tilt), translation });
}

/** A step from -1 to 1, blurred over ±1. */
function softSign(value: number): number {
  const t = clamp(value, -1, 1);
  return t * (1.5 - 0.5 * t * t);
}

/** A chessboard printed on a card. */
export class TracedBoard implements Subject {
  private readonly boardFromDisk: Rigid;
  /** Half the size of the pattern and of the card. */
  private readonly pattern: [number, number];
  private readonly card: [number, number];

  constructor(
    private readonly lens: Lens,
    private readonly board: Board,
    private readonly diskFromBoard: Rigid,
  ) {
    this.boardFromDisk = invert(diskFromBoard);
    this.pattern = [(board.square * (board.columns + 1)) / 2, (board.square * (board.rows + 1)) / 2];
    this.card = [this.pattern[0] + board.square, this.pattern[1] + board.square];
  }

  paint(canvas: Canvas): void {
    const { lens, card } = this;
    const corners = [0, 1, 2, 3].map((i) =>
      transformPoint(this.diskFromBoard, [i & 1 ? card[0] : -card[0], i & 2 ? card[1] : -card[1], 0]),
    );
    const { left, top, right, bottom } = lens.boxAround(corners);
    const eye = transformPoint(this.boardFromDisk, lens.eye);
    const light = 0.72 + 0.28 * Math.abs(rotate(this.boardFromDisk.rotation, LAMP)[2]);
    const paint: Vec3 = [0, 0, 0];
    let row = this.hitsOfRow(eye, top, left, right);
    for (let v = top; v < bottom; v++) {
      const below = this.hitsOfRow(eye, v + 1, left, right);
      for (let u = left, i = 0; u < right; u++, i += 3) {
        const x = row[i];
        const y = row[i + 1];
        const blurX = BLUR * Math.sqrt((row[i + 3] - x) ** 2 + (below[i] - x) ** 2);
        const blurY = BLUR * Math.sqrt((row[i + 4] - y) ** 2 + (below[i + 1] - y) ** 2);
        const share = this.inside(card, x, y, blurX, blurY);
        if (!(share > 0 && row[i + 2] > 0)) continue;
        const ink = eye[2] < 0 ? this.inkAt(x, y, blurX, blurY) : 0;
        paint[0] = paint[1] = paint[2] = light * (222 - 172 * ink);
        cover(canvas, v * lens.width + u, paint, share);
        if (share > 0.5) canvas.depth[v * lens.width + u] = row[i + 2];
      }
      row = below;
    }
  }

  lightAt(x: number, y: number): number {
    return this.blocks([x, y, 0], addScaled([x, y, 0], LAMP, 500)) ? 0 : 1;
  }

  blocks(from: Vec3, to: Vec3): boolean {
    const [start, end] = [transformPoint(this.boardFromDisk, from), transformPoint(this.boardFromDisk, to)];
    if (Math.abs(start[2]) < 0.1 || start[2] * end[2] > 0) return false;
    const [x, y] = addScaled(start, subtract(end, start), start[2] / (start[2] - end[2]));
    return Math.abs(x) < this.card[0] && Math.abs(y) < this.card[1];
  }

  /** x, y and depth where the rays from `left` to `right`, both included, meet the card's plane. */
  private hitsOfRow(eye: Vec3, v: number, left: number, right: number): Float64Array {
    const hits = new Float64Array(3 * Math.max(0, right - left + 1));
    const m = this.boardFromDisk.rotation;
    const ray: Vec3 = [0, 0, 0];
    for (let u = left, i = 0; u <= right; u++, i += 3) {
      this.lens.ray(u, v, ray);
      const depth = -eye[2] / (m[6] * ray[0] + m[7] * ray[1] + m[8] * ray[2]);
      hits[i] = eye[0] + depth * (m[0] * ray[0] + m[1] * ray[1] + m[2] * ray[2]);
      hits[i + 1] = eye[1] + depth * (m[3] * ray[0] + m[4] * ray[1] + m[5] * ray[2]);
      hits[i + 2] = depth;
    }
    return hits;
  }

  private inside(half: [number, number], x: number, y: number, blurX: number, blurY: number): number {
    return ((1 + softSign((half[0] - Math.abs(x)) / blurX)) * (1 + softSign((half[1] - Math.abs(y)) / blurY))) / 4;
  }

  private inkAt(x: number, y: number, blurX: number, blurY: number): number {
    const across = this.wave(x + this.pattern[0], blurX, this.board.columns);
    const down = this.wave(y + this.pattern[1], blurY, this.board.rows);
    return (this.inside(this.pattern, x, y, blurX, blurY) * (1 + across * down)) / 2;
  }

  /** 1 and -1 by turns, changing at each of the `lines` inner lines. */
  private wave(position: number, blur: number, lines: number): number {
    const { square } = this.board;
    const line = clamp(Math.round(position / square), 1, lines);
    return (line & 1 ? -1 : 1) * softSign((position - line * square) / blur);
  }
}
