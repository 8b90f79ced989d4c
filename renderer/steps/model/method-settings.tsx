import { MousePointerClick, X } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { ProjectSettings } from '../../../app/contract/project.ts';
import { type Placement, placePoint, unplacePoint } from '../../../app/editing/placement.ts';
import type { FitMethod, SettingSpec, Settings } from '../../../app/fitting/method.ts';
import type { Vec3 } from '../../../app/geometry/vec3.ts';
import { changeSettings, type OpenProject } from '../../tools/project.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { Field, NumberField, SelectField, TextField } from '../../ui/fields.tsx';
import { useOverlay } from '../../viewport/overlays.ts';
import { pickPoints } from '../../viewport/picking.ts';

type Value = Settings[string];

interface SettingProps<Kind extends SettingSpec['kind'] = SettingSpec['kind']> {
  spec: Extract<SettingSpec, { kind: Kind }>;
  value: Value;
  placement: Placement;
  onChange(value: Value): void;
}

const AUTOMATIC = { value: '', label: 'Automatic' };
const FLAG_CHOICES = [AUTOMATIC, { value: 'true', label: 'Yes' }, { value: 'false', label: 'No' }];

/** Picks are kept in the original cloud's frame, so they stay on the object when it is turned or scaled. */
function PointsSetting({
  spec: { label, help, least, most },
  value,
  placement,
  onChange,
}: SettingProps<'points'>): ReactElement {
  const held = value as Vec3[] | undefined;
  useOverlay(
    useMemo(() => {
      const points = held?.map((point) => placePoint(placement, point));
      const labels = points && points.length <= 12 ? points.map((at, k) => ({ at, text: String(k + 1) })) : [];
      return points && { points: points.flat(), labels, onTop: true };
    }, [held, placement]),
  );
  const pick = async (): Promise<void> => {
    const picked = await pickPoints({ prompt: help, least: Math.max(1, least), most });
    if (picked) onChange(picked.map((point) => unplacePoint(placement, point)));
  };
  return (
    <Field label={label} help={help}>
      {(id) => (
        <div className="row">
          <Button id={id} className="grow" icon={MousePointerClick} onClick={pick}>
            {held ? `${held.length} picked` : 'Pick'}
          </Button>
          {held && <IconButton icon={X} label={`Clear ${label}`} onClick={() => onChange(undefined)} />}
        </div>
      )}
    </Field>
  );
}

/** Numbers typed in a row. What is typed stays until it can be understood. */
function ListField({
  label,
  help,
  value,
  accepts,
  onChange,
}: {
  label: string;
  help: string;
  value: number[] | undefined;
  accepts(numbers: number[]): boolean;
  onChange(numbers: number[] | undefined): void;
}): ReactElement {
  const [text, setText] = useState(value?.join(', ') ?? '');
  const read = (typed: string): number[] =>
    typed
      .replaceAll('−', '-')
      .split(/[\s,;x×]+/)
      .filter(Boolean)
      .map(Number);
  const valid = (numbers: number[]): boolean =>
    numbers.length > 0 && numbers.every(Number.isFinite) && accepts(numbers);
  const type = (typed: string): void => {
    setText(typed);
    onChange(valid(read(typed)) ? read(typed) : undefined);
  };
  const wrong = text.trim() !== '' && !valid(read(text));
  return (
    <TextField
      label={label}
      help={wrong ? `Not understood, so left automatic. ${help}` : help}
      value={text}
      placeholder="automatic"
      onChange={type}
    />
  );
}

function Setting({ spec, value, placement, onChange }: SettingProps): ReactElement {
  const { label, help } = spec;
  switch (spec.kind) {
    case 'number': {
      const { min, max, whole, unit } = spec;
      return (
        <NumberField
          {...{ label, help, min, max, whole, unit, onChange }}
          value={value as number | undefined}
          placeholder="automatic"
        />
      );
    }
    case 'numbers':
      return (
        <ListField
          label={spec.unit ? `${label}, ${spec.unit}` : label}
          help={help}
          value={value as number[] | undefined}
          accepts={() => true}
          onChange={onChange}
        />
      );
    case 'choice': {
      const choices = [
        AUTOMATIC,
        ...spec.choices.map((name) => ({ value: name, label: name[0].toUpperCase() + name.slice(1) })),
      ];
      return (
        <SelectField
          {...{ label, help, choices }}
          value={String(value ?? '')}
          onChange={(name) => onChange(name || undefined)}
        />
      );
    }
    case 'flag':
      return (
        <SelectField
          {...{ label, help }}
          choices={FLAG_CHOICES}
          value={String(value ?? '')}
          onChange={(word) => onChange(word ? word === 'true' : undefined)}
        />
      );
    case 'points':
      return <PointsSetting {...{ spec, value, placement, onChange }} />;
  }
}

export function MethodSettings({
  method,
  project: { settings, edited },
}: {
  method: FitMethod;
  project: OpenProject;
}): ReactElement {
  const own = settings.methods[method.id] ?? {};
  const set = (key: string, value: Value): void =>
    changeSettings(({ methods }) => ({
      methods: { ...methods, [method.id]: { ...methods[method.id], [key]: value } },
    }));
  return (
    <>
      {method.settings.map((spec) => (
        <Setting
          key={`${method.id} ${spec.key}`}
          spec={spec}
          value={own[spec.key]}
          placement={edited.step.placement}
          onChange={(value) => set(spec.key, value)}
        />
      ))}
      <ListField
        label="Control net"
        help="Two whole numbers, such as 24 × 16, fix the net in place of refining it to the tolerance."
        value={settings.control}
        accepts={(numbers) => numbers.length === 2 && numbers.every((count) => Number.isInteger(count) && count > 1)}
        onChange={(control) => changeSettings({ control: control as ProjectSettings['control'] })}
      />
    </>
  );
}
