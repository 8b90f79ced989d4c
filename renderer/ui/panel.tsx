import './panel.css';
import { ChevronRight, type LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

/** A step's side panel: its body scrolls, and `footer`, with the primary button, stays in sight. */
export function StepPanel({
  title,
  lead,
  footer,
  children,
}: {
  title: string;
  lead?: string;
  footer?: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <section className="step-panel" aria-label={title}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do */}
      <div className="step-body" tabIndex={0}>
        <header>
          <h1>{title}</h1>
          {lead && <p className="muted">{lead}</p>}
        </header>
        {children}
      </div>
      {footer && <footer className="step-footer">{footer}</footer>}
    </section>
  );
}

export function Section({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <section className="stack">
      <div className="row">
        <h2 className="section-title grow">{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

/** Settings that are folded away. */
export function Fold({ title, open, children }: { title: string; open?: boolean; children: ReactNode }): ReactElement {
  return (
    <details className="fold" open={open}>
      <summary>
        <ChevronRight size={14} aria-hidden />
        {title}
      </summary>
      <div className="stack">{children}</div>
    </details>
  );
}

/** Named figures, one a line. */
export function Facts({ facts }: { facts: [name: string, value: ReactNode][] }): ReactElement {
  return (
    <dl className="facts">
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function EmptyState({
  icon: Icon,
  title,
  text,
  children,
}: {
  icon: LucideIcon;
  title: string;
  text: string;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="empty-state">
      <Icon size={34} strokeWidth={1.4} aria-hidden />
      <h2>{title}</h2>
      <p className="muted">{text}</p>
      {children && <div className="row wrap">{children}</div>}
    </div>
  );
}
