import './devices.css';
import { type ReactElement, useState } from 'react';
import type { Contract } from '../../../app/contract/contract.ts';
import type { InputOf } from '../../../app/contract/define.ts';
import type { Connection } from '../../../app/contract/devices.ts';
import { type DeviceSettings, LASERS } from '../../../app/devices/settings.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { CheckField } from '../../ui/fields.tsx';
import { LASER_NAMES, showDeviceError, toggled } from './devices.ts';

type Jog = InputOf<Contract['devices.jog']>;

const jog = (move: Jog): Promise<void> => call('devices.jog', move).catch(showDeviceError);
const signed = (amount: number): string => (amount < 0 ? `−${-amount}` : `+${amount}`);

function JogRow({
  amounts,
  label,
  move,
}: {
  amounts: number[];
  label(amount: string): string;
  move(amount: number): Jog;
}): ReactElement {
  return (
    <div className="row jog-row">
      {[...amounts.map((amount) => -amount), ...amounts.toReversed()].map((amount) => (
        <Button key={amount} onClick={() => jog(move(amount))}>
          {label(signed(amount))}
        </Button>
      ))}
    </div>
  );
}

function SensorReading(): ReactElement {
  const [reading, setReading] = useState<number | null>();
  return (
    <div className="row">
      <Button onClick={() => call('devices.read', {}).then(setReading, showDeviceError)}>Read the sensor</Button>
      <output>{reading === null ? 'No reading' : reading !== undefined && `${reading.toFixed(3)} mm`}</output>
    </div>
  );
}

/** Moves and lights by hand. */
export function JogPad({
  layout,
  connection,
}: {
  layout: DeviceSettings['layout'];
  connection: Connection;
}): ReactElement {
  const axes = { camera: [], sensor: [2], stage: [0, 1, 2] }[layout];
  const along = (axis: number, by: number): Jog => ({
    shift: [axis === 0 ? by : 0, axis === 1 ? by : 0, axis === 2 ? by : 0],
  });
  return (
    <>
      {layout !== 'stage' && (
        <JogRow amounts={[90, 10, 1]} label={(amount) => `${amount}°`} move={(turn) => ({ turn })} />
      )}
      {axes.map((axis) => (
        <JogRow
          key={axis}
          amounts={[10, 1]}
          label={(amount) => `${'XYZ'[axis]} ${amount}`}
          move={(by) => along(axis, by)}
        />
      ))}
      {layout === 'camera' ? (
        <div className="row">
          {LASERS.map((laser) => (
            <CheckField
              key={laser}
              label={LASER_NAMES[laser]}
              value={connection.lasers.includes(laser)}
              onChange={(on) => jog({ lasers: toggled(connection.lasers, laser, on) })}
            />
          ))}
        </div>
      ) : (
        <SensorReading />
      )}
    </>
  );
}
