import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Plane } from '../geometry/vec3.ts';
import { LIMITS } from '../limits.ts';
import { rotationSchema, vec3Schema } from '../scan/rig.ts';
import { combineMasks, countMask, type Mask, packMask, unpackMask } from './mask.ts';
import { composePlacements, type Placement, placePlane, UNMOVED } from './placement.ts';

const MOST_STEPS = 100;
const MOST_MASK_LETTERS = 16_000_000;

export const placementSchema = z.object({
  scale: z.number().positive(),
  rotation: rotationSchema,
  translation: vec3Schema,
});

/** The whole state of the edited cloud after an edit, so that undo and redo only move an index. */
const stepSchema = z.object({
  label: z.string().max(200),
  /** Packed masks over the original points. */
  removed: z.base64(),
  selected: z.base64(),
  placement: placementSchema,
  /** What the object stands on, in the placed frame. */
  floor: z.object({ normal: vec3Schema, distance: z.number() }).optional(),
});

export const historySchema = z
  .object({
    points: z.int().nonnegative().max(LIMITS.points, { abort: true }),
    /** The first is the original cloud. */
    steps: z.array(stepSchema).min(1).max(MOST_STEPS),
    current: z.int().nonnegative(),
  })
  .refine(({ steps, current }) => current < steps.length, { path: ['current'], error: 'must be one of the steps' });

export type Step = z.output<typeof stepSchema>;
export type History = z.output<typeof historySchema>;

/** What is left out stays as it was. */
export interface Edit {
  label: string;
  remove?: Mask;
  select?: Mask;
  /** In the frame before `move`. */
  floor?: Plane;
  move?: Placement;
}

export function startHistory(points: number, floor?: Plane): History {
  return { points, steps: [{ label: 'Original', removed: '', selected: '', placement: UNMOVED, floor }], current: 0 };
}

export const currentStep = (history: History): Step => history.steps[history.current];

/** Undo and redo. Going past either end stays at that end. */
export function goToStep(history: History, index: number): History {
  const current = Math.max(0, Math.min(history.steps.length - 1, index));
  return current === history.current ? history : { ...history, current };
}

/** The oldest edits give way. The original and the newest always stay. */
function withinBudget(steps: Step[]): Step[] {
  const kept = [...steps];
  const letters = (): number => kept.reduce((sum, step) => sum + step.removed.length + step.selected.length, 0);
  while (kept.length > MOST_STEPS || (kept.length > 3 && letters() > MOST_MASK_LETTERS)) kept.splice(1, 1);
  return kept;
}

function stepAfter(before: Step, points: number, edit: Edit): Step {
  let removed = unpackMask(before.removed, points);
  if (edit.remove) removed = combineMasks(removed, edit.remove, 'add');
  if (edit.remove && countMask(removed) === points)
    throw new InputError('That would remove every point. Nothing was changed.');
  const floor = edit.floor ?? before.floor;
  return {
    label: edit.label,
    removed: edit.remove ? packMask(removed) : before.removed,
    selected: packMask(combineMasks(edit.select ?? unpackMask(before.selected, points), removed, 'subtract')),
    placement: edit.move ? composePlacements(edit.move, before.placement) : before.placement,
    floor: floor && edit.move ? placePlane(edit.move, floor) : floor,
  };
}

/** Forgets what had been undone. An edit that changes nothing gives the same history back. */
export function applyEdit(history: History, edit: Edit): History {
  const before = currentStep(history);
  const step = stepAfter(before, history.points, edit);
  if (!edit.move && !edit.floor && step.removed === before.removed && step.selected === before.selected) return history;
  const steps = withinBudget([...history.steps.slice(0, history.current + 1), step]);
  return { ...history, steps, current: steps.length - 1 };
}

/** Tells whether a model was fitted to the points that are there now: FNV-1a of the removed points. */
export function fingerprintOf(step: Step): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < step.removed.length; i++) hash = Math.imul(hash ^ step.removed.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
