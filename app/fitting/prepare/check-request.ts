import { InputError } from '../../errors.ts';
import type { FitRequest } from '../fit-cloud.ts';
import type { FitMethod, SettingSpec, Settings } from '../method.ts';

const MOST_CONTROL_POINTS = 1_000_000;

const isNumbers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isFinite);

/** What the setting should have been, or nothing when it is fine. */
function expectationOf(spec: SettingSpec, value: Settings[string]): string | undefined {
  switch (spec.kind) {
    case 'number': {
      const { min = -Infinity, max = Infinity, whole } = spec;
      const isNumber = typeof value === 'number' && (whole ? Number.isInteger(value) : Number.isFinite(value));
      if (isNumber && value >= min && value <= max) return undefined;
      return `a ${whole ? 'whole ' : ''}number${min > -Infinity ? ` from ${min}` : ''}${max < Infinity ? ` up to ${max}` : ''}`;
    }
    case 'numbers':
      return isNumbers(value) ? undefined : 'a list of numbers';
    case 'choice':
      return spec.choices.includes(value as string) ? undefined : `one of ${spec.choices.join(', ')}`;
    case 'flag':
      return typeof value === 'boolean' ? undefined : 'true or false';
    case 'points': {
      const isPoints = Array.isArray(value) && value.every((point) => isNumbers(point) && point.length === 3);
      if (isPoints && value.length >= spec.least && value.length <= spec.most) return undefined;
      return `${spec.least === spec.most ? spec.least : `${spec.least} to ${spec.most}`} points, each x,y,z`;
    }
  }
}

function checkSettings(method: FitMethod, settings: Settings): void {
  for (const [key, value] of Object.entries(settings)) {
    if (value === undefined) continue;
    const spec = method.settings.find((candidate) => candidate.key === key);
    if (!spec) {
      const known = method.settings.map((setting) => setting.key).join(', ');
      throw new InputError(`The ${method.id} method has no setting "${key}". It has ${known || 'none'}.`);
    }
    const expected = expectationOf(spec, value);
    if (expected) throw new InputError(`The setting "${key}" must be ${expected}, not ${JSON.stringify(value)}.`);
  }
}

/** The method that the request names, once everything in the request is known to make sense. */
export function checkRequest(request: FitRequest, methods: FitMethod[]): FitMethod {
  const { method: id = 'auto', toleranceMm, noiseMm = 0, control, settings = {} } = request;
  const method = methods.find((candidate) => candidate.id === id);
  if (!method) {
    throw new InputError(`There is no method "${id}". Choose one of ${methods.map((known) => known.id).join(', ')}.`);
  }
  if (toleranceMm !== undefined && !(toleranceMm > 0 && Number.isFinite(toleranceMm))) {
    throw new InputError(
      `The tolerance must be a length above zero, not ${toleranceMm}. Leave it out to follow the noise.`,
    );
  }
  if (
    control &&
    !(control.every((n) => Number.isInteger(n) && n >= 4) && control[0] * control[1] <= MOST_CONTROL_POINTS)
  ) {
    throw new InputError(
      `A control net of ${control.join('x')} cannot be fitted. Give at least 4 points each way and at most a million in all.`,
    );
  }
  if (!(noiseMm >= 0 && Number.isFinite(noiseMm))) throw new InputError(`The noise must be a length, not ${noiseMm}.`);
  checkSettings(method, settings);
  return method;
}
