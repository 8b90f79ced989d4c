import { Keyboard } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Facts, Section } from '../ui/panel.tsx';
import { displayKeys, useShortcut, useShortcuts } from './shortcuts.ts';

function HelpSheet({ onClose }: { onClose(): void }): ReactElement {
  const { shortcuts } = useShortcuts();
  const groups = [...new Set(shortcuts.map(({ group }) => group))].sort();
  const keysOf = (group: string): Map<string, ReactElement[]> =>
    new Map(
      shortcuts
        .filter((shortcut) => shortcut.group === group)
        .map(({ label, keys }) => [label, displayKeys(keys).map((key) => <kbd key={key}>{key}</kbd>)]),
    );
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose} wide>
      <p className="muted">These work on this page. Tab reaches every control.</p>
      <div className="help-groups">
        {groups.map((group) => (
          <Section key={group} title={group}>
            <Facts facts={[...keysOf(group)]} />
          </Section>
        ))}
      </div>
    </Dialog>
  );
}

export function HelpButton(): ReactElement {
  const [open, setOpen] = useState(false);
  useShortcut({ keys: '?', label: 'This sheet', group: 'Go to', menu: 'help' }, () => setOpen(true));
  return (
    <>
      <IconButton icon={Keyboard} label="Keyboard shortcuts" onClick={() => setOpen(true)} />
      {open && <HelpSheet onClose={() => setOpen(false)} />}
    </>
  );
}
