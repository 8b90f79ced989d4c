import { create } from 'zustand';
import { Stage } from './engine/stage.ts';
import { STANDARD_VIEWS, type StandardView } from './engine/view.ts';

let stage: Stage | undefined;

/** Counts the frames drawn, for what is laid over the picture. `moved` is set once the operator has chosen a view. */
export const useFrames = create<{ frame: number; moved: boolean }>(() => ({ frame: 0, moved: false }));

/** The window has one stage for its whole life, so that changing pages keeps the view and uploads nothing again. */
export function sharedStage(): Stage {
  try {
    stage ??= new Stage();
  } catch (cause) {
    throw new Error(
      'The 3D view needs WebGL 2, which could not start. Update the graphics driver; fitting and exporting still work.',
      { cause },
    );
  }
  stage.onDrawn ??= () => useFrames.setState(({ frame }) => ({ frame: frame + 1 }));
  return stage;
}

/** Shows the whole object, from a standard direction or from the present one. */
export function showAll(from?: StandardView): void {
  const shown = sharedStage();
  shown.look(shown.framed(from && STANDARD_VIEWS[from]));
}
