import type { ReactElement } from 'react';
import type { History } from '../../app/editing/history.ts';
import { Button } from '../ui/button.tsx';
import { travel } from './project.ts';

/** Every edit so far. Pressing one goes back, or forward again, to it. */
export function EditList({ history: { steps, current } }: { history: History }): ReactElement {
  return (
    <ol className="edit-list">
      {[...steps.entries()].map(([index, { label }]) => (
        <li key={index} className={index > current ? 'undone' : undefined}>
          <Button tone="quiet" aria-pressed={index === current} onClick={() => travel(index - current)}>
            {label}
          </Button>
        </li>
      ))}
    </ol>
  );
}
