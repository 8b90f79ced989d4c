import { type Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../app/errors.ts';
import { UNITS } from '../../app/geometry/units.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import type { JobContext } from '../../app/parallel/job.ts';
import type { Quality } from '../../app/quality.ts';

export interface Outcome {
  /** Printed with --json. Absent when the command has printed its own. */
  report?: object;
  /** Printed otherwise, a line each. */
  lines: string[];
  /** For a command that reports although part of it failed. */
  exitCode?: number;
}

export interface CommandContext extends JobContext {
  /** Aborted on Ctrl-C for a command that called `cleansUp`; any other just ends. */
  signal: AbortSignal;
  cleansUp(): void;
  /** A line for the user on stderr, now. */
  say(line: string): void;
}

export interface CliCommand<Options = never> {
  name: string;
  summary: string;
  /** Adds arguments and options; `--json` is there already. */
  declare(command: Command): void;
  run(positionals: string[], options: Options, context: CommandContext): Promise<Outcome>;
}

export function finiteNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

export function positiveNumber(text: string): number {
  const value = finiteNumber(text);
  if (value <= 0) throw new InvalidArgumentError('It must be above zero.');
  return value;
}

/** `x,y,z;x,y,z` */
export function pointList(text: string): Vec3[] {
  const points = text.split(';').map((point) => point.split(',').map(finiteNumber));
  if (points.some((point) => point.length !== 3))
    throw new InvalidArgumentError('Each point must be three numbers: x,y,z;x,y,z.');
  return points as Vec3[];
}

/** `9x6` */
export function gridSize(text: string): [number, number] {
  const match = /^(\d+)[x×](\d+)$/i.exec(text.trim());
  if (!match) throw new InvalidArgumentError('It must be two whole numbers, such as 9x6.');
  return [Number(match[1]), Number(match[2])];
}

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const unitOption = (): Option => new Option('--unit <unit>', "the input's unit (default: mm)").choices(UNITS);

export const qualityLines = ({ grade, summary, advice }: Quality): string[] => [
  `Quality: ${grade}. ${summary}`,
  ...advice,
];

export function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  return error instanceof InputError ? 2 : 1;
}
