import type { ReactElement } from 'react';
import { type DeviceSettings, DRIVERS, LAYOUTS, VIRTUAL_OBJECTS } from '../../../app/devices/settings.ts';
import { CheckField, NumberField, SelectField } from '../../ui/fields.tsx';
import { Fold } from '../../ui/panel.tsx';
import { choicesOf, configure } from './devices.ts';
import { BaudField, PortField } from './port-field.tsx';

export interface FieldsProps {
  settings: DeviceSettings;
}

export function BoardFields({ settings }: FieldsProps): ReactElement {
  const chooseDriver = (driver: DeviceSettings['driver']): void => {
    // The virtual camera comes and goes with the virtual rig.
    const kind =
      driver === 'virtual'
        ? 'virtual'
        : settings.driver === 'virtual' && settings.camera.kind === 'virtual'
          ? 'webcam'
          : undefined;
    void configure({ driver, camera: kind && { kind } });
  };
  return (
    <>
      <SelectField label="Board" value={settings.driver} choices={choicesOf(DRIVERS)} onChange={chooseDriver} />
      {settings.driver !== 'virtual' && (
        <PortField label="Port" guess value={settings.port} onChange={(port) => configure({ port })} />
      )}
      <SelectField
        label="Rig"
        value={settings.layout}
        choices={choicesOf(LAYOUTS)}
        onChange={(layout) => configure({ layout })}
      />
    </>
  );
}

export function MotorFold({ settings }: FieldsProps): ReactElement {
  return (
    <Fold title="Motor settings">
      <NumberField
        label="Gear ratio"
        help="Turns of the motor for one turn of the disk."
        min={0.01}
        max={1000}
        value={settings.gearRatio}
        onChange={(gearRatio) => configure({ gearRatio })}
      />
      <NumberField
        label="Steps per motor turn"
        placeholder="from the board"
        whole
        min={24}
        max={1_000_000}
        value={settings.stepsPerTurn}
        onChange={(stepsPerTurn) => configure({ stepsPerTurn })}
      />
      <CheckField
        label="Reverse the direction"
        help="A positive angle should turn the disk anticlockwise, seen from above."
        value={settings.reversed}
        onChange={(reversed) => configure({ reversed })}
      />
      <NumberField
        label="Settling time"
        unit="ms"
        min={0}
        max={10_000}
        value={settings.settleMs}
        onChange={(settleMs) => configure({ settleMs })}
      />
      <BaudField label="Baud rate" value={settings.baud} onChange={(baud) => configure({ baud })} />
    </Fold>
  );
}

export function VirtualObjectFields({ settings: { virtual } }: FieldsProps): ReactElement {
  return (
    <>
      <SelectField
        label="Object"
        value={virtual.object}
        choices={choicesOf(VIRTUAL_OBJECTS)}
        onChange={(object) => configure({ virtual: { object } })}
      />
      <CheckField
        label="Lay it on its side"
        value={virtual.onSide}
        onChange={(onSide) => configure({ virtual: { onSide } })}
      />
    </>
  );
}

export function VirtualFold({ settings: { virtual } }: FieldsProps): ReactElement {
  const widths = [...new Set([320, 640, 1280, virtual.width])].sort((a, b) => a - b);
  return (
    <Fold title="Virtual rig settings">
      <NumberField
        label="Build number"
        help="Build 0 comes calibrated. Every other is assembled a little differently, and must be calibrated first."
        whole
        min={0}
        max={9999}
        value={virtual.seed}
        onChange={(seed) => configure({ virtual: { seed } })}
      />
      <SelectField
        label="Picture size"
        value={String(virtual.width)}
        choices={widths.map((width) => ({ value: String(width), label: `${width} × ${Math.round(0.75 * width)}` }))}
        onChange={(width) => configure({ virtual: { width: Number(width) } })}
      />
      <SelectField
        label="Laser colour"
        value={virtual.laserColour}
        choices={choicesOf({ red: 'Red', green: 'Green' })}
        onChange={(laserColour) => configure({ virtual: { laserColour } })}
      />
      <NumberField
        label="Error of each stop"
        unit="°"
        min={0}
        max={5}
        value={virtual.angleError}
        onChange={(angleError) => configure({ virtual: { angleError } })}
      />
    </Fold>
  );
}
