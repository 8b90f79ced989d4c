import './fields.css';
import { type ReactElement, type ReactNode, useId, useState } from 'react';

interface Common<Value> {
  label: string;
  /** A sentence under the field. */
  help?: string;
  value: Value;
  onChange(value: NoInfer<Value>): void;
  disabled?: boolean;
}

export interface Choice<Value extends string> {
  value: Value;
  label: string;
}

/** A label on the left and its control on the right. */
export function Field({
  label,
  help,
  children,
}: {
  label: string;
  help?: string;
  children(id: string): ReactNode;
}): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children(id)}
      {help && <p className="field-help">{help}</p>}
    </div>
  );
}

export interface NumberFieldProps extends Common<number | undefined> {
  unit?: string;
  min?: number;
  max?: number;
  whole?: boolean;
  /** What an empty field stands for, such as "automatic". */
  placeholder?: string;
}

/** Reports a number only when it is valid, and undefined when emptied. A decimal comma is understood. */
export function NumberField({
  label,
  help,
  value,
  onChange,
  disabled,
  unit,
  placeholder,
  min = -Infinity,
  max = Infinity,
  whole,
}: NumberFieldProps): ReactElement {
  const [draft, setDraft] = useState<string>();
  const read = (text: string): number | undefined => (text.trim() === '' ? undefined : Number(text.replace(',', '.')));
  const valid = (number: number | undefined): boolean =>
    number === undefined ||
    (Number.isFinite(number) && number >= min && number <= max && (!whole || Number.isInteger(number)));
  const wrong = draft !== undefined && !valid(read(draft));
  const range = `${Number.isFinite(min) ? ` from ${min}` : ''}${Number.isFinite(max) ? ` up to ${max}` : ''}`;
  const type = (text: string): void => {
    setDraft(text);
    if (valid(read(text))) onChange(read(text));
  };
  return (
    <Field label={label} help={wrong ? `Enter a ${whole ? 'whole ' : ''}number${range}.` : help}>
      {(id) => (
        <span className="input with-unit">
          <input
            id={id}
            inputMode="decimal"
            autoComplete="off"
            value={draft ?? (value === undefined ? '' : String(Number(value.toPrecision(10))))}
            placeholder={placeholder}
            disabled={disabled}
            aria-invalid={wrong}
            onChange={(event) => type(event.target.value)}
            onBlur={() => setDraft(undefined)}
          />
          {unit && <span className="muted">{unit}</span>}
        </span>
      )}
    </Field>
  );
}

export function TextField({
  label,
  help,
  value,
  onChange,
  disabled,
  placeholder,
}: Common<string> & { placeholder?: string }): ReactElement {
  return (
    <Field label={label} help={help}>
      {(id) => (
        <input
          id={id}
          className="input"
          autoComplete="off"
          value={value}
          placeholder={placeholder}
          disabled={disabled}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export function SelectField<Value extends string>({
  label,
  help,
  value,
  onChange,
  disabled,
  choices,
}: Common<Value> & { choices: readonly Choice<NoInfer<Value>>[] }): ReactElement {
  return (
    <Field label={label} help={help}>
      {(id) => (
        <select
          id={id}
          className="input"
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({ label, help, value, onChange, disabled }: Common<boolean>): ReactElement {
  return (
    <div className="field">
      <label className="check">
        <input
          type="checkbox"
          checked={value}
          disabled={disabled}
          onChange={(event) => onChange(event.target.checked)}
        />
        {label}
      </label>
      {help && <p className="field-help">{help}</p>}
    </div>
  );
}

/** Two to four choices side by side. The label is read out, not shown. */
export function Segmented<Value extends string>({
  label,
  value,
  onChange,
  disabled,
  choices,
}: Common<Value> & { choices: readonly Choice<NoInfer<Value>>[] }): ReactElement {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {choices.map((choice) => (
        <label key={choice.value}>
          <input
            type="radio"
            name={name}
            checked={choice.value === value}
            disabled={disabled}
            onChange={() => onChange(choice.value)}
          />
          {choice.label}
        </label>
      ))}
    </div>
  );
}
