import { invert, rotate, transformPoint } from '../../../app/geometry/rigid.ts';
import { normalise, type Vec3 } from '../../../app/geometry/vec3.ts';
import { project, rayThrough } from '../../../app/scan/camera.ts';
import type { Geometry } from '../geometry.ts';

const CELL = 4;

/** What each pixel shows so far: its colour, and how far along its ray that is. */
export interface Canvas {
  colour: Uint8ClampedArray;
  depth: Float32Array;
}

export interface PixelBox {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The camera's rays in the disk frame. Undistorting is slow and smooth, so it is done on a grid and interpolated. */
export class Lens {
  readonly width: number;
  readonly height: number;
  readonly eye: Vec3;
  /** Radians between neighbouring rays. */
  readonly pixelAngle: number;
  private readonly columns: number;
  private readonly grid: Float64Array;

  constructor(private readonly rig: Geometry['rig']) {
    const { camera } = rig;
    const diskFromCamera = invert(rig.disk);
    this.width = camera.width;
    this.height = camera.height;
    this.eye = diskFromCamera.translation;
    this.pixelAngle = 1 / camera.fx;
    this.columns = Math.ceil(camera.width / CELL) + 5;
    const nodes = this.columns * (Math.ceil(camera.height / CELL) + 5);
    this.grid = new Float64Array(3 * nodes);
    for (let node = 0; node < nodes; node++) {
      const ray = rayThrough(camera, CELL * ((node % this.columns) - 1), CELL * (Math.floor(node / this.columns) - 1));
      this.grid.set(normalise(rotate(diskFromCamera.rotation, ray)), 3 * node);
    }
  }

  /** Writes the unit ray through (u, v), which may lie a few pixels outside the picture. */
  ray(u: number, v: number, out: Vec3): Vec3 {
    const { grid } = this;
    const column = (u / CELL + 1) | 0;
    const row = (v / CELL + 1) | 0;
    const s = u / CELL + 1 - column;
    const t = v / CELL + 1 - row;
    const upper = 3 * (row * this.columns + column);
    const lower = upper + 3 * this.columns;
    for (let k = 0; k < 3; k++) {
      const above = grid[upper + k] + s * (grid[upper + 3 + k] - grid[upper + k]);
      out[k] = above + t * (grid[lower + k] + s * (grid[lower + 3 + k] - grid[lower + k]) - above);
    }
    return out;
  }

  /** The pixels around some points of the disk frame; `right` and `bottom` are past the end. */
  boxAround(points: Vec3[]): PixelBox {
    const pixels = points.map((point) => project(this.rig.camera, transformPoint(this.rig.disk, point)));
    const [us, vs] = [pixels.map(([u]) => u), pixels.map(([, v]) => v)];
    const margin = 2 + this.width / 100;
    return {
      left: Math.max(0, Math.floor(Math.min(...us) - margin)),
      top: Math.max(0, Math.floor(Math.min(...vs) - margin)),
      right: Math.min(this.width, Math.ceil(Math.max(...us) + margin)),
      bottom: Math.min(this.height, Math.ceil(Math.max(...vs) + margin)),
    };
  }
}

/** Lays a colour over `share` of a pixel. */
export function cover({ colour }: Canvas, pixel: number, paint: Vec3, share: number): void {
  for (let k = 0; k < 3; k++) colour[3 * pixel + k] += share * (paint[k] - colour[3 * pixel + k]);
}

/** Toward the room's lamp, in the disk frame. */
export const LAMP = normalise([0.62, -0.42, 0.66]);

/** Something on or above the disk. */
export interface Subject {
  paint(canvas: Canvas): void;
  /** How much of the lamp's light reaches a point of the disk's top, 0 to 1. */
  lightAt(x: number, y: number): number;
  /** Whether it is in the way between two points of the disk frame. */
  blocks(from: Vec3, to: Vec3): boolean;
}
