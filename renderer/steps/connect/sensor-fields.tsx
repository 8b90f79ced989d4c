import type { ReactElement } from 'react';
import { type DeviceSettings, SENSORS } from '../../../app/devices/settings.ts';
import { NumberField, SelectField } from '../../ui/fields.tsx';
import type { FieldsProps } from './board-fields.tsx';
import { choicesOf, configure } from './devices.ts';
import { BaudField, PortField } from './port-field.tsx';

const change = (sensor: Partial<DeviceSettings['sensor']>): Promise<void> => configure({ sensor });

export function SensorFields({ settings: { sensor, driver, layout } }: FieldsProps): ReactElement {
  return (
    <>
      {driver !== 'virtual' && (
        <>
          <SelectField
            label="Sensor"
            value={sensor.model}
            choices={choicesOf(SENSORS)}
            onChange={(model) => change({ model })}
          />
          <PortField label="Sensor's port" value={sensor.port} onChange={(port) => change({ port })} />
          <BaudField label="Sensor's baud rate" value={sensor.baud} onChange={(baud) => change({ baud })} />
          <NumberField
            label="Measuring range"
            unit="mm"
            min={0.1}
            max={5000}
            value={sensor.range}
            onChange={(range) => change({ range })}
          />
        </>
      )}
      {layout === 'sensor' ? (
        <NumberField
          label="Distance to the axis"
          help="From the middle of the measuring range. Stand a cylinder on the axis: it is its radius less the reading."
          unit="mm"
          min={-1000}
          max={1000}
          value={sensor.axisDistance}
          onChange={(axisDistance) => change({ axisDistance })}
        />
      ) : (
        <NumberField
          label="Deepest descent"
          help="The sensor is never lowered further than this below where it starts."
          unit="mm"
          min={0}
          max={500}
          value={sensor.depth}
          onChange={(depth) => change({ depth })}
        />
      )}
    </>
  );
}
