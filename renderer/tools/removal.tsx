import { type ReactElement, useEffect, useMemo } from 'react';
import type { Edit } from '../../app/editing/history.ts';
import { countMask, type Mask } from '../../app/editing/mask.ts';
import { Button } from '../ui/button.tsx';
import { useDisplay } from '../viewport/display.ts';
import { countPoints, keptOf, remove, type ToolProps } from './actions.ts';

/** Marks the points that a tool would remove, and offers to. */
export function Removal({ edited, mask, change }: ToolProps & { mask: Mask; change: Edit }): ReactElement {
  const count = useMemo(() => countMask(keptOf(edited, mask)), [edited, mask]);
  useEffect(() => {
    useDisplay.setState({ marked: mask });
    return () => useDisplay.setState({ marked: undefined });
  }, [mask]);
  return (
    <Button
      disabled={count === 0 || count === edited.kept.length}
      onClick={() => remove(edited, { ...change, remove: mask })}
    >
      Remove {countPoints(count)}
    </Button>
  );
}
