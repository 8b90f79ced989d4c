import { subtract, type Vec3 } from '../../app/geometry/vec3.ts';

export const RESET = '\x18';

export interface Banner {
  driver: 'horus' | 'grbl';
  firmware: string;
}

export function parseBanner(line: string): Banner | undefined {
  const match = /(Horus|Grbl(?:HAL)?) \d\.\d\w* (?=\[)/.exec(line);
  return match ? { driver: match[1] === 'Horus' ? 'horus' : 'grbl', firmware: match[0].trim() } : undefined;
}

export interface Status {
  /** With its sub-state, as in `Hold:0`. */
  state: string;
  /** In work coordinates; absent while the report and those before it do not tell them. */
  position?: Vec3;
  /** Work coordinates are machine coordinates less this. */
  offset?: Vec3;
}

function triple(line: string, name: string): Vec3 | undefined {
  const number = String.raw`(-?\d+\.\d{3,4})`;
  const match = new RegExp(`[|,]${name}:${number},${number},${number}[|,>]`).exec(line);
  return match ? [Number(match[1]), Number(match[2]), Number(match[3])] : undefined;
}

/** Reads the reports of Horus and of Grbl 1.1, which sends its offset only now and then. */
export function parseStatus(line: string, knownOffset?: Vec3): Status | undefined {
  const state = /^<((?:Idle|Run|Queue|Hold|Home|Alarm|Check|Jog|Door|Sleep)(?::\d)?)[|,].*>$/.exec(line)?.[1];
  if (!state) return undefined;
  const offset = triple(line, 'WCO') ?? knownOffset;
  const machine = triple(line, 'MPos');
  return { state, offset, position: triple(line, 'WPos') ?? (machine && offset && subtract(machine, offset)) };
}

export function parseSettings(lines: string[]): Record<number, number> {
  const matches = lines.map((line) => /^\$(\d+)=(-?\d+(?:\.\d+)?)(?: \(|$)/.exec(line));
  return Object.fromEntries(matches.filter((match) => match !== null).map((match) => [match[1], Number(match[2])]));
}

const ALARMS: Record<string, string> = {
  1: 'a limit switch was hit',
  2: 'the move would pass a soft limit',
  3: 'it was reset while moving',
};

export function describeAlarm(line: string): string {
  const code = line.slice('ALARM:'.length).trim();
  return ALARMS[code] ?? (/^\d+$/.test(code) ? `number ${code}` : code.toLowerCase());
}

/** The shortest number that the firmware rounds to the same step. */
export function formatTarget(value: number, stepsPerUnit: number): string {
  let decimals = 0;
  while (decimals < 5 && Math.abs(Number(value.toFixed(decimals)) - value) * stepsPerUnit > 0.2) decimals++;
  return String(Number(value.toFixed(decimals)));
}
