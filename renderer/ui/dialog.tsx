import './dialog.css';
import { X } from 'lucide-react';
import { type ReactElement, type ReactNode, useEffect, useId, useRef } from 'react';
import { IconButton } from './button.tsx';

export interface DialogProps {
  title: string;
  onClose(): void;
  /** Its buttons, the main one last. */
  actions?: ReactNode;
  wide?: boolean;
  children: ReactNode;
}

/** Modal while it is mounted. Escape closes it. */
export function Dialog({ title, onClose, actions, wide, children }: DialogProps): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className={wide ? 'dialog wide' : 'dialog'} aria-labelledby={heading} onClose={onClose}>
      <h2 id={heading}>{title}</h2>
      <div className="stack">{children}</div>
      {actions && <footer className="row">{actions}</footer>}
      <IconButton icon={X} label="Close" onClick={onClose} />
    </dialog>
  );
}
