import type { Mask } from '../../../app/editing/mask.ts';

const SLOW_FRAME_MS = 45;
const FAST_FRAME_MS = 22;
const BUDGET_LIMITS = [120_000, 8_000_000];

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** The shown points in golden-ratio order, so that any leading part is an even sample of the whole. */
export function drawingOrder(count: number, hidden?: Mask): Uint32Array {
  let stride = Math.max(1, Math.round(count * 0.6180339887));
  while (greatestDivisor(count, stride) > 1) stride++;
  const order = new Uint32Array(count);
  let shown = 0;
  for (let step = 0, i = 0; step < count; step++) {
    if (!hidden?.[i]) order[shown++] = i;
    i += i + stride < count ? stride : stride - count;
  }
  return order.subarray(0, shown);
}

/** How many points to draw in the next frame, given how long the last one took. */
export function nextBudget(budget: number, frameMs: number): number {
  const factor = frameMs > SLOW_FRAME_MS ? 0.7 : frameMs < FAST_FRAME_MS ? 1.2 : 1;
  return Math.max(BUDGET_LIMITS[0], Math.min(BUDGET_LIMITS[1], factor * budget));
}
