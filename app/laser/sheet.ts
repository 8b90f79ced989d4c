import { invert, type Rigid, rotate, transformPoint } from '../geometry/rigid.ts';
import { addScaled, dot, length, type Plane, scale, type Vec3 } from '../geometry/vec3.ts';
import { rayThrough } from '../scan/camera.ts';
import type { Camera, Disk, LaserSheet, Rig } from '../scan/rig.ts';
import type { Across } from './glow.ts';
import type { StripeSearch } from './trace-stripe.ts';

export type LaserRig = Rig & { disk: Disk };

/** A rig with only its second laser has a stand-in for the first. */
export const isCalibrated = (laser: LaserSheet | undefined): boolean =>
  laser !== undefined && laser.calibrated !== false;

/** The stripe on the disk is traced down to here, to find where the disk really is. */
export const DISK_BAND_MM = 4;
const CELL = 16;

/** One laser's sheet of light and the camera that watches it, in the disk frame. */
export class Sheet {
  readonly plane: Plane;
  readonly eye: Vec3;
  /** Level, in the sheet, toward the laser. */
  readonly towardLaser: Vec3;
  /** How far a point near the axis moves, in mm, when the stripe moves by a pixel. */
  readonly depthPerPixel: number;
  private readonly camera: Camera;
  private readonly diskFromCamera: Rigid;

  constructor(
    private readonly rig: LaserRig,
    private readonly laser: number,
  ) {
    const { normal, distance } = rig.lasers[laser];
    this.camera = rig.camera;
    this.diskFromCamera = invert(rig.disk);
    this.eye = transformPoint(this.diskFromCamera, [0, 0, 0]);
    const turned = rotate(this.diskFromCamera.rotation, scale(normal, 1 / length(normal)));
    this.plane = { normal: turned, distance: distance / length(normal) + dot(turned, this.eye) };
    const level: Vec3 = [-turned[1], turned[0], 0];
    this.towardLaser = scale(level, Math.sign(dot(level, this.eye)) / (length(level) || 1));
    this.depthPerPixel = (dot(this.eye, this.eye) * length(normal)) / Math.abs(distance * rig.camera.fx);
  }

  /** The point of the sheet that a pixel sees, if it is over the disk. */
  pointAt(u: number, v: number, slack = 0): Vec3 | undefined {
    const { normal, distance } = this.plane;
    const ray = rotate(this.diskFromCamera.rotation, rayThrough(this.camera, u, v));
    const depth = (distance - dot(normal, this.eye)) / dot(normal, ray);
    const point = addScaled(this.eye, ray, depth);
    const overDisk = Math.hypot(point[0], point[1]) < this.rig.disk.radius + slack && point[2] > -DISK_BAND_MM - slack;
    return depth > 0 && overDisk ? point : undefined;
  }

  /** Only the part of the image where the sheet is over the disk is searched, which leaves out the wall. */
  search(): StripeSearch {
    const { normal, colour = 'red' } = this.rig.lasers[this.laser];
    const across: Across = Math.abs(normal[0]) >= Math.abs(normal[1]) ? 'rows' : 'columns';
    const { width, height, fx } = this.camera;
    const [lines, size] = across === 'rows' ? [height, width] : [width, height];
    const slack = (2 * CELL * length(this.eye)) / fx;
    const spans = Array.from({ length: Math.ceil(lines / CELL) }, (_, band): [number, number] => {
      const line = (band + 0.5) * CELL;
      let [from, to] = [size, 0];
      for (let x = 0; x < size + CELL; x += CELL) {
        const seen = across === 'rows' ? this.pointAt(x, line, slack) : this.pointAt(line, x, slack);
        if (seen) [from, to] = [Math.min(from, x), x];
      }
      return [from, to];
    });
    return { colour, across, spanOf: (line) => spans[Math.floor(line / CELL)] };
  }
}
