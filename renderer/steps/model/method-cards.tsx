import { ChevronsUpDown } from 'lucide-react';
import { type ComponentProps, type ReactElement, useState } from 'react';
import type { FitMethod, MethodId } from '../../../app/fitting/method.ts';
import { FIT_METHODS } from '../../../app/fitting/methods.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { MethodPicture } from './method-picture.tsx';

export const methodOf = (id: MethodId): FitMethod => FIT_METHODS.find((method) => method.id === id) ?? FIT_METHODS[0];

function Card({ method, children, ...rest }: ComponentProps<'button'> & { method: FitMethod }): ReactElement {
  return (
    <button type="button" className="method-card" {...rest}>
      <MethodPicture method={method.id} />
      <span className="grow">
        <strong>{method.title}</strong>
        <span className="muted">{method.summary}</span>
      </span>
      {children}
    </button>
  );
}

/** The chosen method's card. Pressing it lays out all of them. */
export function MethodCards({
  method,
  onChange,
}: {
  method: FitMethod;
  onChange(method: MethodId): void;
}): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Card method={method} aria-haspopup="dialog" title="Choose another method" onClick={() => setOpen(true)}>
        <ChevronsUpDown size={15} aria-hidden />
      </Card>
      {open && (
        <Dialog title="Choose a method" wide onClose={() => setOpen(false)}>
          <form method="dialog" className="method-grid">
            {FIT_METHODS.map((other) => (
              <Card
                key={other.id}
                type="submit"
                method={other}
                aria-pressed={other === method}
                onClick={() => onChange(other.id)}
              />
            ))}
          </form>
        </Dialog>
      )}
    </>
  );
}
