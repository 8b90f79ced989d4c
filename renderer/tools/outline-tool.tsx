import { type ReactElement, useEffect, useEffectEvent, useState } from 'react';
import { type Combination, combineMasks } from '../../app/editing/mask.ts';
import { selectInOutline } from '../../app/editing/select-outline.ts';
import { selectBelowPlane } from '../../app/editing/select-shape.ts';
import { OnStage } from '../shell/stage.tsx';
import { Button } from '../ui/button.tsx';
import { Segmented } from '../ui/fields.tsx';
import { useDisplay } from '../viewport/display.ts';
import { usePicking } from '../viewport/picking.ts';
import { sharedStage } from '../viewport/shared-stage.ts';
import { select, type ToolProps } from './actions.ts';

type Pixel = [number, number];

export const COMBINATIONS = [
  { value: 'replace', label: 'New' },
  { value: 'add', label: 'Add' },
  { value: 'subtract', label: 'Subtract' },
] as const;

const boxBetween = ([ax, ay]: Pixel, [bx, by]: Pixel): Pixel[] => [
  [ax, ay],
  [bx, ay],
  [bx, by],
  [ax, by],
];

function OutlineTool({ edited, shape }: ToolProps & { shape: 'Box' | 'Lasso' }): ReactElement {
  const [how, setHow] = useState<Combination>('replace');
  const [corners, setCorners] = useState<Pixel[]>([]);
  const stage = sharedStage();

  const take = (outline: Pixel[], combination: Combination): void => {
    const { positions } = edited.cloud;
    const { section } = useDisplay.getState();
    const inside = selectInOutline(positions, stage.outline(outline));
    const seen = section && selectBelowPlane(positions, section);
    const mask = seen ? combineMasks(inside, combineMasks(inside, seen, 'subtract'), 'subtract') : inside;
    select(edited, `${shape} selection`, mask, combination);
  };
  const finish = useEffectEvent((outline: Pixel[], { shiftKey, altKey }: PointerEvent) =>
    take(outline, altKey ? 'subtract' : shiftKey ? 'add' : how),
  );

  useEffect(() => {
    const mounted = new AbortController();
    let path: Pixel[] = [];
    const outline = (): Pixel[] => (shape === 'Box' ? boxBetween(path[0], path[path.length - 1]) : path);
    const follow = (event: PointerEvent): void => {
      if (event.type === 'pointerdown' && event.button === 0 && !usePicking.getState().picking)
        stage.canvas.setPointerCapture(event.pointerId);
      else if (path.length === 0) return;
      path = [...path, [event.offsetX, event.offsetY]];
      if (event.type === 'pointerup') finish(outline(), event);
      if (event.type === 'pointerup' || event.type === 'pointercancel') path = [];
      setCorners(path.length > 0 ? outline() : []);
    };
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel'] as const)
      stage.canvas.addEventListener(type, follow, { signal: mounted.signal });
    useDisplay.setState({ drawing: true });
    return () => {
      mounted.abort();
      useDisplay.setState({ drawing: false });
    };
  }, [stage, shape]);

  return (
    <>
      <p className="muted">
        Drag {shape === 'Box' ? 'a box over' : 'round'} the points. <kbd>Shift</kbd> adds and <kbd>Alt</kbd> subtracts.
        The right button turns the view.
      </p>
      <Segmented label="Selection" value={how} onChange={setHow} choices={COMBINATIONS} />
      {shape === 'Box' && (
        <Button onClick={() => take(boxBetween([0, 0], [stage.width, stage.height]), how)}>
          Select what is in view
        </Button>
      )}
      <OnStage>
        <svg className="outline" aria-hidden="true">
          <polygon points={corners.join(' ')} />
        </svg>
      </OnStage>
    </>
  );
}

export const BoxTool = (props: ToolProps): ReactElement => <OutlineTool {...props} shape="Box" />;
export const LassoTool = (props: ToolProps): ReactElement => <OutlineTool {...props} shape="Lasso" />;
