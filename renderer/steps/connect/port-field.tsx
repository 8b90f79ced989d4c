import { type ReactElement, useEffect, useEffectEvent, useState } from 'react';
import type { PortInfo } from '../../../app/contract/devices.ts';
import { call } from '../../station/station.ts';
import { Field, NumberField } from '../../ui/fields.tsx';

const RELIST_MS = 2000;

export interface PortFieldProps {
  label: string;
  value: string;
  onChange(port: string): void;
  /** Fills an empty field with the likeliest port. */
  guess?: boolean;
}

/** Offers the ports that are found, as they come and go, and takes any other that is typed. */
export function PortField({ label, value, onChange, guess }: PortFieldProps): ReactElement {
  const [ports, setPorts] = useState<PortInfo[]>();
  const found = useEffectEvent((listed: PortInfo[]) => {
    if (guess && value === '' && listed.length > (ports?.length ?? 0)) onChange(listed[0].path);
    setPorts(listed);
  });
  useEffect(() => {
    const list = (): Promise<void> => call('devices.ports', {}).then(found, () => {});
    const timer = setInterval(list, RELIST_MS);
    void list();
    return () => clearInterval(timer);
  }, []);
  const help =
    ports?.length === 0 && value === '' ? 'No serial port was found. Plug the device in, or type its port.' : undefined;
  return (
    <Field label={label} help={help}>
      {(id) => (
        <>
          <input
            id={id}
            className="input"
            list={`${id}-found`}
            autoComplete="off"
            maxLength={260}
            value={value}
            onChange={(event) => onChange(event.target.value.trim())}
          />
          <datalist id={`${id}-found`}>
            {ports?.map(({ path, maker }) => (
              <option key={path} value={path} label={maker} />
            ))}
          </datalist>
        </>
      )}
    </Field>
  );
}

export function BaudField(props: { label: string; value?: number; onChange(baud?: number): void }): ReactElement {
  return <NumberField {...props} value={props.value} placeholder="the usual" whole min={1200} max={1_000_000} />;
}
