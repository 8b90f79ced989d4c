import { Image } from 'lucide-react';
import type { ReactElement } from 'react';
import { LASERS, type Plan, USUAL_STEPS } from '../../../app/devices/settings.ts';
import { USUAL_PLAN } from '../../../app/fitting/coons/network.ts';
import { runActivity } from '../../station/activity.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { CheckField, NumberField, Segmented, TextField } from '../../ui/fields.tsx';
import { Fold } from '../../ui/panel.tsx';
import { type FieldsProps, VirtualObjectFields } from '../connect/board-fields.tsx';
import { choicesOf, LASER_NAMES, showDeviceError, toggled, useDevices } from '../connect/devices.ts';
import { isVirtual, modeOf, type ScanForm, useScanForm, usualName } from './scan-form.ts';

const METHODS = { photos: 'Photos', laser: 'Line laser' };
const ADVICE = {
  photos: 'Quick and in full colour. Best on a patterned, matt surface.',
  laser: 'Slower, and needs no pattern. Best in a dim room.',
};
const GRID_LABELS = { width: 'Length in X', depth: 'Length in Y', spacing: 'Between lines', pitch: 'Between readings' };

const change = (edit: Partial<ScanForm>): void => useScanForm.setState(edit);

function Background(): ReactElement {
  const taken = useDevices(({ status }) => status?.hasBackground);
  const take = (): Promise<unknown> =>
    runActivity('Taking a picture', (watcher) => call('devices.takeBackground', {}, watcher), showDeviceError);
  return (
    <>
      <Button icon={Image} onClick={take}>
        {taken ? 'Photograph the empty disk again' : 'Photograph the empty disk'}
      </Button>
      <p className="field-help">
        {taken
          ? 'The next scans use it. Take it again if the light or the room changes.'
          : 'Optional. It helps to tell the object from the room.'}
      </p>
    </>
  );
}

function TurnSettings({ mode }: { mode: Plan['mode'] }): ReactElement {
  const { steps, lasers, offFrames, height, heightStep } = useScanForm();
  return (
    <Fold title="Scan settings">
      <NumberField
        label="Stops in a turn"
        placeholder={String(USUAL_STEPS[mode])}
        whole
        min={3}
        max={3200}
        value={steps[mode]}
        onChange={(count) => change({ steps: { ...steps, [mode]: count } })}
      />
      {mode === 'laser' && (
        <>
          {LASERS.map((laser) => (
            <CheckField
              key={laser}
              label={LASER_NAMES[laser]}
              value={lasers.includes(laser)}
              disabled={lasers.length === 1 && lasers[0] === laser}
              onChange={(on) => change({ lasers: toggled(lasers, laser, on) })}
            />
          ))}
          <CheckField
            label="Also a picture with the lasers off"
            help="It gives the colour, and a cleaner stripe."
            value={offFrames}
            onChange={(on) => change({ offFrames: on })}
          />
        </>
      )}
      {mode === 'sensor' && (
        <>
          <NumberField
            label="Greatest height"
            placeholder="100"
            unit="mm"
            min={0.1}
            max={1000}
            value={height}
            onChange={(mm) => change({ height: mm })}
          />
          <NumberField
            label="Between rings"
            placeholder="2"
            unit="mm"
            min={0.05}
            max={100}
            value={heightStep}
            onChange={(mm) => change({ heightStep: mm })}
          />
        </>
      )}
    </Fold>
  );
}

function GridSettings(): ReactElement {
  const { grid, adaptive, toleranceMm } = useScanForm();
  return (
    <>
      {choicesOf(GRID_LABELS).map(({ value: key, label }) => (
        <NumberField
          key={key}
          label={label}
          placeholder={String(USUAL_PLAN[key])}
          unit="mm"
          min={0.01}
          max={1000}
          value={grid[key]}
          onChange={(mm) => change({ grid: { ...grid, [key]: mm } })}
        />
      ))}
      <CheckField
        label="Remeasure where needed"
        help="Patches over the tolerance are split by further lines."
        value={adaptive}
        onChange={(on) => change({ adaptive: on })}
      />
      {adaptive && (
        <NumberField
          label="Tolerance"
          placeholder={String(USUAL_PLAN.toleranceMm)}
          unit="mm"
          min={0.001}
          value={toleranceMm}
          onChange={(mm) => change({ toleranceMm: mm })}
        />
      )}
    </>
  );
}

export function PlanFields({ settings }: FieldsProps): ReactElement {
  const form = useScanForm();
  const mode = modeOf(form, settings);
  const onStage = settings.layout === 'stage';
  return (
    <>
      {mode !== 'sensor' && (
        <>
          <Segmented
            label="Method"
            value={mode}
            choices={choicesOf(METHODS)}
            onChange={(method) => change({ method })}
          />
          <p className="field-help">{ADVICE[mode]}</p>
        </>
      )}
      <TextField
        label="Name"
        placeholder={usualName(settings)}
        value={form.name}
        onChange={(name) => change({ name })}
      />
      {isVirtual(settings) && !onStage && <VirtualObjectFields settings={settings} />}
      {!isVirtual(settings) && mode === 'photos' && <Background />}
      {onStage && <GridSettings />}
      <CheckField
        label="Scan a series"
        help="Names are numbered. After each scan, put on the next specimen and press N."
        value={form.series}
        onChange={(series) => change({ series, seriesBegun: false })}
      />
      {!onStage && <TurnSettings mode={mode} />}
    </>
  );
}
