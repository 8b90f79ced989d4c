import './button.css';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';

export interface ButtonProps extends ComponentProps<'button'> {
  /** A step has one `primary` button. */
  tone?: 'primary' | 'plain' | 'quiet' | 'danger';
  icon?: LucideIcon;
}

export function Button({ tone = 'plain', icon: Icon, className = '', children, ...rest }: ButtonProps): ReactElement {
  return (
    <button type="button" className={`button ${tone} ${className}`} {...rest}>
      {Icon && <Icon size={tone === 'primary' ? 17 : 15} aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({
  label,
  pressed,
  ...rest
}: ButtonProps & { icon: LucideIcon; label: string; pressed?: boolean }): ReactElement {
  return (
    <Button tone="quiet" className="icon-only" aria-label={label} title={label} aria-pressed={pressed} {...rest} />
  );
}
