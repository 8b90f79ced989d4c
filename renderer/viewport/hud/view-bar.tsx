import { Box, Layers as LayersIcon, Maximize, Slice } from 'lucide-react';
import { type ReactElement, useId } from 'react';
import { useModel } from '../../fitting/model.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { useProject } from '../../tools/project.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { CheckField } from '../../ui/fields.tsx';
import { type Colouring, type Layers, setLayer, useDisplay } from '../display.ts';
import { STANDARD_VIEWS, type StandardView } from '../engine/view.ts';
import { PlaneFields } from '../plane-fields.tsx';
import { showSection } from '../section.ts';
import { showAll } from '../shared-stage.ts';

const VIEWS = Object.keys(STANDARD_VIEWS) as StandardView[];

const COLOURINGS: Record<Colouring, string> = {
  deviation: 'Deviation',
  band: 'Pass or fail',
  plain: 'Plain',
  zebra: 'Zebra stripes',
  curvature: 'Curvature',
};

const LAYERS: { name: keyof Layers; label: string; keys?: string; ofModel: boolean }[] = [
  { name: 'points', label: 'Points', keys: 'P', ofModel: true },
  { name: 'shaded', label: 'Shading', ofModel: true },
  { name: 'wireframe', label: 'Wireframe', keys: 'W', ofModel: true },
  { name: 'net', label: 'Control net', keys: 'G', ofModel: true },
  { name: 'curves', label: 'Section curves', keys: 'U', ofModel: true },
  { name: 'inferred', label: 'Inferred regions', ofModel: true },
  { name: 'ownColours', label: 'Scanned colours', ofModel: false },
  { name: 'disk', label: 'Disk', ofModel: false },
];

const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);

function Key({ keys, label, run }: { keys: string; label: string; run(): void }): undefined {
  useShortcut({ keys, label, group: 'View' }, run);
}

function LayerMenu(): ReactElement {
  const layers = useDisplay((display) => display.layers);
  const model = useModel();
  const id = useId();
  return (
    <>
      <Button tone="quiet" icon={LayersIcon} popoverTarget={id}>
        Show
      </Button>
      <div id={id} popover="auto" className="layer-menu float">
        {LAYERS.map(({ name, label, keys, ofModel }) => (
          <div key={name} className="row">
            <div className="grow">
              <CheckField
                label={label}
                value={layers[name] || (name === 'points' && !model)}
                disabled={(ofModel && !model) || (name === 'curves' && model?.shown.curves.length === 0)}
                onChange={(shown) => setLayer(name, shown)}
              />
            </div>
            {keys && <kbd>{keys}</kbd>}
            {keys && <Key keys={keys} label={label} run={() => setLayer(name, !layers[name])} />}
          </div>
        ))}
      </div>
    </>
  );
}

function ColouringMenu({ pointsOnly }: { pointsOnly: boolean }): ReactElement {
  const hasBand = useProject(({ project }) => project?.settings.bandMm !== undefined);
  const offered = (Object.keys(COLOURINGS) as Colouring[]).filter((name) =>
    name === 'band' ? hasBand : name === 'deviation' || !pointsOnly,
  );
  const colouring = useDisplay((display) => (offered.includes(display.colouring) ? display.colouring : 'deviation'));
  const choose = (chosen: Colouring): void => useDisplay.setState({ colouring: chosen });
  useShortcut({ keys: 'C', label: 'Next colouring', group: 'View' }, () =>
    choose(offered[(offered.indexOf(colouring) + 1) % offered.length]),
  );
  return (
    <select aria-label="Colouring" value={colouring} onChange={(event) => choose(event.target.value as Colouring)}>
      {offered.map((name) => (
        <option key={name} value={name}>
          {COLOURINGS[name]}
        </option>
      ))}
    </select>
  );
}

export function ViewBar(): ReactElement {
  const orthographic = useDisplay((display) => display.orthographic);
  const section = useDisplay((display) => display.section);
  const compared = useDisplay((display) => display.comparison !== undefined);
  const bounds = useProject(({ project }) => project?.edited.bounds);
  const model = useModel();
  const toggleProjection = (): void => useDisplay.setState({ orthographic: !orthographic });
  useShortcut({ keys: 'F', label: 'Fit to the view', group: 'View' }, () => showAll());
  useShortcut({ keys: 'O', label: 'Orthographic', group: 'View' }, toggleProjection);
  useShortcut({ keys: 'X', label: 'Section plane', group: 'View' }, () => showSection(!section));
  return (
    <div className="view-controls">
      <div className="view-bar float">
        {(model || compared) && <ColouringMenu pointsOnly={compared} />}
        <LayerMenu />
        <hr />
        <select aria-label="Standard view" value="" onChange={(event) => showAll(event.target.value as StandardView)}>
          <option value="" hidden>
            View
          </option>
          {VIEWS.map((view) => (
            <option key={view} value={view}>
              {capital(view)}
            </option>
          ))}
        </select>
        {VIEWS.map((view, k) => (
          <Key key={view} keys={String(k + 1)} label={capital(view)} run={() => showAll(view)} />
        ))}
        <IconButton icon={Maximize} label="Fit to the view" onClick={() => showAll()} />
        <IconButton icon={Box} label="Orthographic" pressed={orthographic} onClick={toggleProjection} />
        <IconButton
          icon={Slice}
          label="Section plane"
          pressed={section !== undefined}
          disabled={!bounds}
          onClick={() => showSection(!section)}
        />
      </div>
      {section && bounds && (
        <section className="float card stack" aria-label="Section plane">
          <PlaneFields plane={section} box={bounds} onChange={(plane) => useDisplay.setState({ section: plane })} />
        </section>
      )}
    </div>
  );
}
