import { ArrowDown, ArrowUp, Pencil, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ScanEntry } from '../../app/contract/library.ts';
import { showError, useBusy } from '../station/activity.ts';
import { closeScan, openScan, useSession } from '../station/session.ts';
import { call } from '../station/station.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { TextField } from '../ui/fields.tsx';
import { COLUMNS, type Column, NAME, type Sorting } from './columns.tsx';
import { Thumbnail } from './thumbnail.tsx';

interface Asking {
  id: string;
  onClose(): void;
}

/** The folder is about to move, so nothing may go on saving into it. */
function release(id: string): void {
  if (useSession.getState().scan?.id === id) closeScan();
}

function RenameDialog({ id, onClose }: Asking): ReactElement {
  const [name, setName] = useState(id);
  const rename = (event: { preventDefault(): void }): void => {
    event.preventDefault();
    release(id);
    call('library.rename', { id, name: name.trim() }).catch(showError).finally(onClose);
  };
  return (
    <Dialog
      title={`Rename ${id}`}
      onClose={onClose}
      actions={
        <Button tone="primary" type="submit" form="rename" disabled={name.trim() === ''}>
          Rename
        </Button>
      }
    >
      <form id="rename" onSubmit={rename}>
        <TextField label="New name" value={name} onChange={setName} />
      </form>
    </Dialog>
  );
}

function RemoveDialog({ id, onClose }: Asking): ReactElement {
  const remove = (): void => {
    release(id);
    call('library.remove', { id }).catch(showError).finally(onClose);
  };
  const actions = (
    <>
      <Button onClick={onClose}>Keep</Button>
      <Button tone="danger" onClick={remove}>
        Remove
      </Button>
    </>
  );
  return (
    <Dialog title={`Remove ${id}?`} onClose={onClose} actions={actions}>
      <p>It moves to the library's .trash folder, where it stays until you delete it.</p>
    </Dialog>
  );
}

function Heading({
  column,
  sorting,
  onSort,
}: {
  column: Column;
  sorting: Sorting;
  onSort(sorting: Sorting): void;
}): ReactElement {
  const sorted = sorting.column === column;
  const Arrow = sorting.descending ? ArrowDown : ArrowUp;
  return (
    <th
      className={column.numeric ? 'numeric' : undefined}
      aria-sort={sorted ? (sorting.descending ? 'descending' : 'ascending') : undefined}
    >
      <button type="button" onClick={() => onSort({ column, descending: sorted && !sorting.descending })}>
        {column.title} {column.unit && <span className="unit">{column.unit}</span>}
        {sorted && <Arrow size={12} aria-hidden />}
      </button>
    </th>
  );
}

export function ScanTable({
  entries,
  ...order
}: {
  entries: ScanEntry[];
  sorting: Sorting;
  onSort(sorting: Sorting): void;
}): ReactElement {
  const [asking, setAsking] = useState<{ id: string; Ask(props: Asking): ReactElement }>();
  const busy = useBusy();
  return (
    <div className="scan-table">
      <table aria-label="Scans">
        <thead>
          <tr>
            {COLUMNS.map((column) => (
              <Heading key={column.title} column={column} {...order} />
            ))}
            <th>
              <span className="visually-hidden">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {entries.map((entry) => (
            <tr key={entry.id}>
              <th scope="row">
                <button type="button" onClick={() => openScan(entry.id)}>
                  <Thumbnail entry={entry} />
                  <span className="scan-name">{entry.id}</span>
                </button>
              </th>
              {COLUMNS.filter((column) => column !== NAME).map(({ title, numeric, cell }) => (
                <td key={title} className={numeric ? 'numeric' : undefined}>
                  {cell(entry)}
                </td>
              ))}
              <td className="numeric">
                <IconButton
                  icon={Pencil}
                  label={`Rename ${entry.id}`}
                  disabled={busy}
                  onClick={() => setAsking({ id: entry.id, Ask: RenameDialog })}
                />
                <IconButton
                  icon={Trash2}
                  label={`Remove ${entry.id}`}
                  disabled={busy}
                  onClick={() => setAsking({ id: entry.id, Ask: RemoveDialog })}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {asking && <asking.Ask id={asking.id} onClose={() => setAsking(undefined)} />}
    </div>
  );
}
