import { type Command, Option } from 'commander';
import { InputError } from '../../app/errors.ts';
import type { FitReport, FitRequest } from '../../app/fitting/fit-cloud.ts';
import type { MethodId, SettingSpec, Settings } from '../../app/fitting/method.ts';
import { FIT_METHODS } from '../../app/fitting/methods.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { gridSize, positiveNumber, qualityLines, repeatable } from './command.ts';

export interface FitOptions {
  method: MethodId;
  tolerance?: number;
  control?: [number, number];
  set?: string[];
  chord?: number;
}

function shapeOf(spec: SettingSpec): string {
  if (spec.kind === 'choice') return spec.choices.join('|');
  return { number: 'N', numbers: 'N,N,…', flag: 'yes|no', points: 'x,y,z;x,y,z;…' }[spec.kind];
}

function methodsHelp(): string {
  const describe = (spec: SettingSpec): string => `      --set ${spec.key}=${shapeOf(spec)}\n          ${spec.help}`;
  return [
    '\nMethods:',
    ...FIT_METHODS.flatMap(({ id, summary, settings }) => [`  ${id}: ${summary}`, ...settings.map(describe)]),
  ].join('\n');
}

export function declareFitOptions(command: Command): void {
  command
    .addOption(new Option('--method <method>', 'how to fit').choices(FIT_METHODS.map(({ id }) => id)).default('auto'))
    .option('--tolerance <mm>', "the RMS distance to reach (default: from the cloud's noise)", positiveNumber)
    .option('--control <UxV>', 'a fixed control net', gridSize)
    .option('--set <key=value>', 'a setting of the method; may repeat', repeatable)
    .option('--chord <mm>', "a mesh's greatest distance from the surface", positiveNumber)
    .addHelpText('after', methodsHelp);
}

function parseSetting(spec: SettingSpec, text: string | undefined): Settings[string] {
  const wrong = new InputError(`--set ${spec.key} takes ${shapeOf(spec)}, not “${text ?? ''}”.`);
  const numbers = (list: string, count?: number): number[] => {
    const values = list.split(',').map((word) => (word.trim() === '' ? NaN : Number(word)));
    if (!values.every(Number.isFinite) || values.length !== (count ?? values.length)) throw wrong;
    return values;
  };
  if (spec.kind === 'flag' && /^(yes|true|on|no|false|off)$/.test(text ?? 'yes'))
    return /^(yes|true|on)$/.test(text ?? 'yes');
  if (text === undefined) throw wrong;
  if (spec.kind === 'choice' && spec.choices.includes(text)) return text;
  if (spec.kind === 'number') return numbers(text, 1)[0];
  if (spec.kind === 'numbers') return numbers(text);
  if (spec.kind === 'points') return text.split(';').map((point) => numbers(point, 3) as Vec3);
  throw wrong;
}

export function fitRequestOf({ method, tolerance, control, set = [] }: FitOptions): FitRequest {
  const specs = FIT_METHODS.find(({ id }) => id === method)?.settings ?? [];
  const settings: Settings = {};
  for (const entry of set) {
    const [key, text] = entry.split(/=(.*)/s);
    const spec = specs.find((candidate) => candidate.key === key);
    if (!spec)
      throw new InputError(
        `The method ${method} has no setting “${key}”. It has: ${specs.map((known) => known.key).join(', ') || 'none'}.`,
      );
    settings[key] = parseSetting(spec, text);
  }
  return { method, toleranceMm: tolerance, control, settings };
}

export function fitLines(report: FitReport): string[] {
  const { method, degrees, controlPoints, solid, measurements } = report;
  const size = `area ${measurements.area.toFixed(1)} mm²${solid ? `, volume ${measurements.volume.toFixed(1)} mm³` : ''}`;
  return [
    `${solid ? 'A solid' : 'An open surface'} by ${method}: degrees ${degrees.join(' × ')}, ${controlPoints} control points, ${size}.`,
    ...report.notes,
    ...qualityLines(report.quality),
  ];
}
