import './library.css';
import { FolderInput } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../app/geometry/units.ts';
import { useShortcut } from '../shell/shortcuts.ts';
import { showError } from '../station/activity.ts';
import { newScan } from '../station/session.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Segmented } from '../ui/fields.tsx';
import { EmptyState } from '../ui/panel.tsx';
import { importDropped } from './drop.ts';
import { chooseClouds, chooseFolder, type UnitQuestion, useUnitQuestion } from './import.ts';

const UNIT_NAMES: Record<Unit, string> = { mm: 'Millimetres', cm: 'Centimetres', m: 'Metres', in: 'Inches' };

function UnitDialog({ name, size, answer }: UnitQuestion): ReactElement {
  const [unit, setUnit] = useState<Unit>('m');
  const figure = (value: number): number => Number(value.toPrecision(3));
  return (
    <Dialog
      title="Which unit is it in?"
      onClose={() => answer(undefined)}
      actions={
        <Button tone="primary" onClick={() => answer(unit)}>
          Import
        </Button>
      }
    >
      <p>
        {name} is only {figure(size)} across, which suggests metres.
      </p>
      <Segmented
        label="Unit"
        value={unit}
        onChange={setUnit}
        choices={UNITS.map((value) => ({ value, label: UNIT_NAMES[value] }))}
      />
      <p className="muted">It will be {figure(size * MILLIMETRES_PER[unit])} mm from corner to corner.</p>
    </Dialog>
  );
}

function useDragging(): boolean {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(event.type === 'dragover' || (event.type === 'dragleave' && event.relatedTarget !== null));
      if (event.type === 'drop') importDropped(event.dataTransfer).catch(showError);
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      window.addEventListener(type, onDrag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return dragging;
}

/** The ways in that work on every page: dropping files, the shortcuts and the menu. */
export function Importer(): ReactElement {
  const dragging = useDragging();
  const { question } = useUnitQuestion();
  useShortcut({ keys: 'Alt+N', label: 'New scan', group: 'Library', menu: 'new-scan' }, newScan);
  useShortcut({ keys: 'Mod+O', label: 'Open a scan folder', group: 'Library', menu: 'open-folder' }, chooseFolder);
  useShortcut({ keys: 'Mod+I', label: 'Import a cloud', group: 'Library', menu: 'import-cloud' }, chooseClouds);
  return (
    <>
      {dragging && (
        <div className="drop-cover">
          <EmptyState
            icon={FolderInput}
            title="Drop to import"
            text="A scan folder, turntable photos, a point cloud or a mesh."
          />
        </div>
      )}
      {question && <UnitDialog {...question} />}
    </>
  );
}
