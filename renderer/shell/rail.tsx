import { LibraryBig, type LucideIcon } from 'lucide-react';
import type { ReactElement } from 'react';
import { goTo, type Page, useSession } from '../station/session.ts';
import { useShortcut } from './shortcuts.ts';
import { STEPS } from './steps.ts';

function RailItem({
  id,
  title,
  icon: Icon,
  number,
}: {
  id: Page;
  title: string;
  icon: LucideIcon;
  number: number;
}): ReactElement {
  const current = useSession(({ page }) => page === id);
  useShortcut({ keys: `Alt+${number}`, label: title, group: 'Go to', menu: id === 'library' ? id : undefined }, () =>
    goTo(id),
  );
  return (
    <button
      type="button"
      className="rail-item"
      aria-current={current ? 'page' : undefined}
      title={`${title} (Alt+${number})`}
      onClick={() => goTo(id)}
    >
      <Icon size={20} strokeWidth={1.7} aria-hidden />
      {title}
    </button>
  );
}

export function Rail(): ReactElement {
  return (
    <nav className="rail" aria-label="Steps">
      <RailItem id="library" title="Library" icon={LibraryBig} number={0} />
      <ol>
        {STEPS.map(({ id, title, icon }, index) => (
          <li key={id}>
            <RailItem id={id} title={title} icon={icon} number={index + 1} />
          </li>
        ))}
      </ol>
    </nav>
  );
}
