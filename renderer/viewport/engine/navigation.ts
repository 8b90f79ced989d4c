import type { Vec3 } from '../../../app/geometry/vec3.ts';
import type { Stage } from './stage.ts';
import { besideTarget, centreOf, orbit, zoom } from './view.ts';

const DEGREES_PER_PIXEL = 0.4;
const CLICK_PIXELS = 4;
const KEY_DEGREES = 15;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

type Pixel = [number, number];

export interface NavigationListener {
  /** While true, dragging with the left button belongs to a tool, and the right button turns the view. */
  toolHasPointer(): boolean;
  onClick(at: Pixel): void;
  /** The operator moved the view. */
  onMove(): void;
}

/** Drag to turn, right-, middle- or Shift-drag to pan, wheel or pinch to zoom at the cursor, and the same by keys. */
export class Navigation {
  private readonly pointers = new Map<number, Pixel>();
  private drag?: { start: Pixel; pivot: Vec3; pans: boolean; moved: boolean };

  constructor(
    private readonly stage: Stage,
    private readonly listener: NavigationListener,
  ) {}

  attach(element: HTMLElement, signal: AbortSignal): void {
    element.addEventListener('pointerdown', (event) => this.press(event, element), { signal });
    element.addEventListener('pointermove', (event) => this.move(event), { signal });
    element.addEventListener('pointerup', (event) => this.release(event), { signal });
    element.addEventListener('pointercancel', (event) => this.release(event), { signal });
    element.addEventListener('wheel', (event) => this.wheel(event), { signal, passive: false });
    element.addEventListener('dblclick', (event) => this.centre(event), { signal });
    element.addEventListener('keydown', (event) => this.key(event), { signal });
    element.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
  }

  private press(event: PointerEvent, element: HTMLElement): void {
    const tool = this.listener.toolHasPointer();
    if (tool && event.button === 0) return;
    element.setPointerCapture(event.pointerId);
    const start: Pixel = [event.offsetX, event.offsetY];
    this.pointers.set(event.pointerId, start);
    const pans = event.shiftKey || event.button === 1 || (event.button === 2 && !tool);
    this.drag = { start, pivot: this.pivotAt(start), pans, moved: this.pointers.size > 1 };
  }

  /** The object's middle while all of it is in view; close up, the place under the cursor. */
  private pivotAt(at: Pixel): Vec3 {
    const { stage } = this;
    if (!stage.subject) return stage.view.target;
    if (stage.view.span > 0.5 * stage.framed().span) return centreOf(stage.subject);
    return stage.hit(...at)?.point ?? stage.view.target;
  }

  private move(event: PointerEvent): void {
    const { drag, stage } = this;
    const last = this.pointers.get(event.pointerId);
    if (!drag || !last) return;
    const now: Pixel = [event.offsetX, event.offsetY];
    const apart = (a: Pixel, b: Pixel): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
    drag.moved ||= apart(now, drag.start) > CLICK_PIXELS;
    if (!drag.moved) return;
    this.pointers.set(event.pointerId, now);
    const [dx, dy] = [now[0] - last[0], now[1] - last[1]];
    const other = [...this.pointers.values()].find((pixel) => pixel !== now);
    if (other) this.zoomAt(other, apart(last, other) / Math.max(1, apart(now, other)));
    else if (drag.pans) this.pan(-dx / stage.height, dy / stage.height);
    else stage.look(orbit(stage.view, drag.pivot, -dx * DEGREES_PER_PIXEL, dy * DEGREES_PER_PIXEL));
    this.listener.onMove();
  }

  private release(event: PointerEvent): void {
    if (!this.pointers.delete(event.pointerId)) return;
    if (event.type === 'pointerup' && event.button === 0 && this.drag?.moved === false)
      this.listener.onClick(this.drag.start);
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    // A trackpad's pinch arrives as a slow wheel with Ctrl held.
    this.zoomAt([event.offsetX, event.offsetY], Math.exp(pixels * (event.ctrlKey ? 0.01 : 0.0015)));
    this.listener.onMove();
  }

  private centre(event: MouseEvent): void {
    const hit = this.stage.hit(event.offsetX, event.offsetY);
    this.stage.look(hit ? { ...this.stage.view, target: hit.point } : this.stage.framed());
    this.listener.onMove();
  }

  private key(event: KeyboardEvent): void {
    const { stage } = this;
    const arrow = ARROWS[event.key];
    const middle: Pixel = [stage.width / 2, stage.height / 2];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && event.shiftKey) this.pan(-0.04 * arrow[0], -0.04 * arrow[1]);
    else if (arrow) stage.look(orbit(stage.view, stage.view.target, -KEY_DEGREES * arrow[0], -KEY_DEGREES * arrow[1]));
    else if (event.key === '+' || event.key === '=') this.zoomAt(middle, 0.8);
    else if (event.key === '-') this.zoomAt(middle, 1.25);
    else return;
    event.preventDefault();
    this.listener.onMove();
  }

  private pan(across: number, upward: number): void {
    this.stage.look({ ...this.stage.view, target: besideTarget(this.stage.view, across, upward) });
  }

  private zoomAt([x, y]: Pixel, factor: number): void {
    const { view, width, height } = this.stage;
    const anchor = this.stage.hit(x, y)?.point ?? besideTarget(view, (x - width / 2) / height, 0.5 - y / height);
    this.stage.look(zoom(view, anchor, factor));
  }
}
