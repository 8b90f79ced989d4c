import { type Command, Option } from 'commander';
import { InputError } from '../../app/errors.ts';
import type { FitReport, FitRequest } from '../../app/fitting/fit-cloud.ts';
import type { MethodId, SettingSpec, Settings } from '../../app/fitting/method.ts';
import { FIT_METHODS } from '../../app/fitting/methods.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { massOf } from '../../app/metrology/measure.ts';
import { measurementRows } from '../../app/metrology/readout.ts';
import { gridSize, positiveNumber, qualityLines, repeatable } from './command.ts';
import { declareExportFlags, type ExportFlags, tableLines } from './export-options.ts';

export interface FitOptions extends ExportFlags {
  method: MethodId;
  tolerance?: number;
  control?: [number, number];
  set?: string[];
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
    .addHelpText('after', methodsHelp);
  declareExportFlags(command);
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

/** The report with the mass in grams among its measurements, when a density was given for a solid. */
export function withMass(report: FitReport, density: number | undefined): FitReport {
  if (!density || !report.solid) return report;
  return { ...report, measurements: { ...report.measurements, mass: massOf(report.measurements.volume, density) } };
}

export function fitLines(report: FitReport, { show, density }: ExportFlags): string[] {
  const { method, degrees, controlPoints, solid, measurements } = report;
  return [
    `${solid ? 'A solid' : 'An open surface'} by ${method}: degrees ${degrees.join(' × ')}, ${controlPoints} control points.`,
    ...tableLines(measurementRows(measurements, show, density)),
    ...report.notes,
    ...qualityLines(report.quality),
  ];
}
