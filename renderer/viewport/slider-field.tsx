import type { ReactElement } from 'react';
import { MILLIMETRES_PER } from '../../app/geometry/units.ts';
import { useUnit } from '../tools/project.ts';
import { NumberField, type NumberFieldProps } from '../ui/fields.tsx';
import { sliderStep } from './section.ts';

/** A length that is held in millimetres and shown in the operator's unit. */
export function LengthField({ value, onChange, ...rest }: Omit<NumberFieldProps, 'unit'>): ReactElement {
  const unit = useUnit();
  const per = MILLIMETRES_PER[unit];
  return (
    <NumberField
      {...rest}
      unit={unit}
      value={value === undefined ? undefined : Number((value / per).toFixed(unit === 'mm' ? 4 : 5))}
      onChange={(typed) => onChange(typed === undefined ? undefined : typed * per)}
    />
  );
}

export interface SliderFieldProps {
  label: string;
  /** All three in mm. */
  value: number;
  min: number;
  max: number;
  onChange(value: number): void;
}

/** A length to type or to slide. */
export function SliderField({ label, value, min, max, onChange }: SliderFieldProps): ReactElement {
  const step = sliderStep(min, max);
  return (
    <div className="slider-field">
      <LengthField label={label} value={value} onChange={(typed) => typed !== undefined && onChange(typed)} />
      <input
        type="range"
        aria-label={`${label} slider`}
        min={Math.floor(min / step) * step}
        max={Math.ceil(max / step) * step}
        step={step}
        value={value}
        onChange={(event) => onChange(event.target.valueAsNumber)}
      />
    </div>
  );
}
