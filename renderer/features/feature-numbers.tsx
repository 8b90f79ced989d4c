import { Check } from 'lucide-react';
import { type FormEvent, type ReactElement, useState } from 'react';
import type { Feature } from '../../app/fitting/features/feature.ts';
import { numbersOf } from '../../app/fitting/features/feature-numbers.ts';
import { Button } from '../ui/button.tsx';
import { NumberField } from '../ui/fields.tsx';
import { LengthField } from '../viewport/slider-field.tsx';

export interface FeatureNumbersProps {
  feature: Feature;
  disabled: boolean;
  onApply(changes: [key: string, value: number][]): void;
}

/** Changes wait for Apply or Enter: each one rebuilds the solid, and half a number is seldom meant. */
export function FeatureNumbers({ feature, disabled, onApply }: FeatureNumbersProps): ReactElement {
  const [typed, setTyped] = useState<Record<string, number | undefined>>({});
  const changes = Object.entries(typed).filter((change): change is [string, number] => change[1] !== undefined);
  const apply = (event: FormEvent): void => {
    event.preventDefault();
    if (changes.length > 0) onApply(changes);
  };
  return (
    <form className="stack feature-numbers" aria-label={`Numbers of ${feature.id}`} onSubmit={apply}>
      {numbersOf(feature).map(({ key, label, unit, value }) => {
        const shared = {
          label,
          disabled,
          value: typed[key] ?? Number(value.toFixed(3)),
          onChange: (next: number | undefined) => setTyped({ ...typed, [key]: next }),
        };
        return unit === 'mm' ? (
          <LengthField key={key} {...shared} />
        ) : (
          <NumberField key={key} unit={unit} {...shared} />
        );
      })}
      <Button type="submit" icon={Check} disabled={disabled || changes.length === 0}>
        Apply
      </Button>
    </form>
  );
}
