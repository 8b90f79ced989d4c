import {
  type Camera,
  LinearSRGBColorSpace,
  Matrix4,
  Ray,
  Scene,
  Plane as ThreePlane,
  Vector3,
  WebGLRenderer,
} from 'three';
import type { Outline } from '../../../app/editing/select-outline.ts';
import type { Box } from '../../../app/geometry/cloud.ts';
import { dot, type Plane, type Vec3, vec3At } from '../../../app/geometry/vec3.ts';
import type { Overlay } from '../overlays.ts';
import { nextBudget } from './detail.ts';
import { type Disk, DiskLayer } from './disk-layer.ts';
import { joinBoxes } from './local-frame.ts';
import { OverlayLayer } from './overlay-layer.ts';
import { type PointContent, PointLayer } from './point-layer.ts';
import { PointPass } from './point-pass.ts';
import { PALETTES, type Palette, type Ramp, Shading } from './shading.ts';
import { type SurfaceContent, type SurfaceHit, SurfaceLayer } from './surface-layer.ts';
import { axesOf, cameraFor, frame, HOME_VIEW, type View } from './view.ts';

const PICK_PIXELS = 6;
const EMPTY_SCENE: Box = { min: [-60, -60, 0], max: [60, 60, 90] };

/** All that is drawn. The stage compares by identity, and sends the graphics card only what changed. */
export interface Content {
  points: PointContent;
  showPoints: boolean;
  surface?: SurfaceContent;
  ramp?: Ramp;
  disk?: Disk;
  overlays: Overlay[];
  /** What lies on the side of its normal is cut away. */
  section?: Plane;
  orthographic: boolean;
  palette: Palette;
}

export type Hit = SurfaceHit;

/** The three.js side of the viewport. It draws only when its content, view or size changes. */
export class Stage {
  readonly canvas = document.createElement('canvas');
  view: View = HOME_VIEW;
  /** In CSS pixels. */
  width = 1;
  height = 1;
  /** Called after each frame. */
  onDrawn?: () => void;
  private readonly renderer = new WebGLRenderer({ canvas: this.canvas, antialias: true, alpha: true });
  private readonly shading = new Shading();
  private readonly points = new PointLayer(this.shading);
  private readonly pointPass = new PointPass(this.renderer, this.points, this.shading);
  private readonly surface = new SurfaceLayer(this.shading);
  private readonly disk = new DiskLayer(this.shading);
  private readonly overlays = new OverlayLayer(this.shading);
  private readonly scene = new Scene().add(
    this.pointPass.screen,
    this.surface.object,
    this.disk.object,
    this.overlays.group,
  );
  private content: Content = {
    points: this.points.content,
    showPoints: true,
    overlays: [],
    orthographic: false,
    palette: PALETTES.dark,
  };
  private camera: Camera = cameraFor(HOME_VIEW, 1, false, EMPTY_SCENE);
  private budget = 600_000;
  private requested = false;
  private frames = 0;

  constructor() {
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.renderer.localClippingEnabled = true;
    this.canvas.addEventListener('webglcontextrestored', () => this.redraw());
  }

  /** The box around the object itself. */
  get subject(): Box | undefined {
    const surface = this.surface.content?.mesh.bounds;
    return joinBoxes([surface, this.content.showPoints || !surface ? this.points.bulk : undefined]);
  }

  show(content: Content): void {
    const before = this.content;
    this.content = content;
    if (content.points !== before.points) this.points.set(content.points);
    if (content.ramp && content.ramp !== before.ramp) this.shading.setRamp(content.ramp);
    this.shading.setPalette(content.palette);
    this.surface.set(content.surface);
    this.disk.set(content.disk);
    this.overlays.set(content.overlays, content.palette, content.section);
    this.redraw();
  }

  resize(width: number, height: number): void {
    if (width < 1 || height < 1) return;
    this.width = width;
    this.height = height;
    this.shading.uniforms.pixelRatio.value = Math.min(2, window.devicePixelRatio);
    this.renderer.setDrawingBufferSize(width, height, this.shading.uniforms.pixelRatio.value);
    this.redraw();
  }

  look(view: View): void {
    this.view = view;
    this.redraw();
  }

  /** The view that shows the whole object from this direction. */
  framed(direction: Partial<View> = {}, box: Box | undefined = this.subject): View {
    return frame({ ...this.view, ...direction }, box ?? EMPTY_SCENE, this.width / this.height);
  }

  /** In CSS pixels; undefined behind the eye. */
  project(point: Vec3): [number, number] | undefined {
    const { x, y, z } = new Vector3(...point).project(this.camera);
    return Math.abs(z) > 1 ? undefined : [(0.5 + x / 2) * this.width, (0.5 - y / 2) * this.height];
  }

  outline(corners: [number, number][]): Outline {
    const clipFromWorld = new Matrix4().multiplyMatrices(this.camera.projectionMatrix, this.camera.matrixWorldInverse);
    return {
      corners,
      width: Math.ceil(this.width),
      height: Math.ceil(this.height),
      clipFromWorld: clipFromWorld.toArray(),
    };
  }

  /** What is seen at a place, in CSS pixels: the surface or a point of the cloud, whichever is in front. */
  hit(x: number, y: number): Hit | undefined {
    const { section } = this.content;
    const [near, far] = [-1, 1].map((z) =>
      new Vector3((2 * x) / this.width - 1, 1 - (2 * y) / this.height, z).unproject(this.camera),
    );
    const ray = new Ray(near, far.sub(near).normalize());
    const onSurface = this.surface.hit(ray, (point) => !section || dot(section.normal, point) <= section.distance);
    const onCloud = this.hitCloud(x, y);
    if (!onSurface || !onCloud) return onSurface ?? onCloud;
    const { back } = axesOf(this.view);
    return dot(back, onCloud.point) > dot(back, onSurface.point) ? onCloud : onSurface;
  }

  private hitCloud(x: number, y: number): Hit | undefined {
    const { parts, values } = this.content.points;
    if (!this.content.showPoints || parts.length !== 1) return undefined;
    const ratio = this.shading.uniforms.pixelRatio.value;
    const near = this.pointPass.pointsNear(
      Math.floor(x * ratio),
      Math.floor(y * ratio),
      Math.round(PICK_PIXELS * ratio),
    );
    const { back } = axesOf(this.view);
    const nearness = near.map((i) => dot(back, vec3At(parts[0].positions, i)));
    // The far side shows through the gaps of a sparse cloud, and is not what the operator means.
    const front = Math.max(...nearness) - (4 * PICK_PIXELS * this.view.span) / this.height;
    const index = near.find((_, k) => nearness[k] >= front);
    if (index === undefined) return undefined;
    const value = Number.isFinite(values?.[index]) ? values?.[index] : undefined;
    return { point: vec3At(parts[0].positions, index), value, inferred: false };
  }

  private redraw(): void {
    const boxes = [this.points.bounds, this.surface.content?.mesh.bounds, this.disk.bounds, this.overlays.bounds];
    const { orthographic, section } = this.content;
    this.camera = cameraFor(this.view, this.width / this.height, orthographic, joinBoxes(boxes) ?? EMPTY_SCENE);
    const { uniforms } = this.shading;
    uniforms.pixelScale.value = (this.camera.projectionMatrix.elements[5] * this.canvas.height) / 2;
    if (section) {
      const plane = new ThreePlane(new Vector3(...section.normal), -section.distance);
      const { normal, constant } = plane.applyMatrix4(this.camera.matrixWorldInverse);
      uniforms.section.value.set(normal.x, normal.y, normal.z, constant);
    } else uniforms.section.value.set(0, 0, 0, -1);
    this.pointPass.drawn = 0;
    this.requestFrame();
  }

  private requestFrame(): void {
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame(() => {
      this.requested = false;
      if (!this.canvas.isConnected) return;
      this.render();
      const filling = this.pointPass.screen.visible && this.pointPass.drawn < 1;
      if (this.pointPass.screen.visible && this.points.shown > this.budget / 2) this.timeFrame();
      if (filling) this.requestFrame();
      this.canvas.dataset.frames = String(++this.frames);
      this.canvas.dataset.complete = String(!filling);
      this.onDrawn?.();
    });
  }

  /** The next frame is held back until the graphics card has caught up, which tells what this one cost. */
  private timeFrame(): void {
    const start = performance.now();
    requestAnimationFrame(() => {
      this.budget = nextBudget(this.budget, performance.now() - start);
    });
  }

  private render(): void {
    this.pointPass.screen.visible = this.content.showPoints && this.points.shown > 0;
    if (this.pointPass.screen.visible && this.pointPass.drawn < 1) this.pointPass.drawMore(this.camera, this.budget);
    this.renderer.render(this.scene, this.camera);
  }
}
