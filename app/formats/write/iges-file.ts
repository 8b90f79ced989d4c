import { joinBytes, TextWriter } from './text.ts';

/** A number is an integer or a pointer; reals come in arrays; a string is written as it is. */
export type Parameter = number | Float64Array | string;

/** An entity that stands alone, one that belongs to another, or one that does so and lies in (u, v). */
export type Use = 'whole' | 'part' | 'parametric';
const STATUS: Record<Use, string> = { whole: '00000000', part: '00010000', parametric: '00010500' };

export const hollerith = (text: string): string => `${text.length}H${text}`;

/** The shortest digits that read back exactly, with the decimal point that marks a real. */
function realText(value: number): string {
  const text = String(value);
  if (text.includes('e')) return text.replace(/^(-?\d)e/, '$1.e').toUpperCase();
  return Number.isInteger(value) ? `${text}.` : text;
}

/** Hands over the parameters as lines of at most `width` characters, none split. */
function wrap(parameters: Parameter[], width: number, emit: (line: string) => void): void {
  let line = '';
  const put = (text: string): void => {
    if (line.length + text.length >= width) {
      emit(line);
      line = '';
    }
    line += `${text},`;
  };
  for (const parameter of parameters) {
    if (parameter instanceof Float64Array) for (const value of parameter) put(realText(value));
    else put(String(parameter));
  }
  emit(`${line.slice(0, -1)};`);
}

/** The numbered 80-column lines of one section. */
class Section {
  readonly text = new TextWriter();
  count = 0;

  constructor(readonly letter: string) {}

  line(contents: string): void {
    this.text.line(contents.padEnd(72) + this.letter + String(++this.count).padStart(7));
  }
}

const fields = (...values: (number | string)[]): string => values.map((value) => String(value).padStart(8)).join('');

/** The fixed-column container of IGES. */
export class IgesFile {
  private readonly directory = new Section('D');
  private readonly data = new Section('P');

  /** Returns the pointer by which other entities name this one. */
  add(type: number, use: Use, parameters: Parameter[], form = 0): number {
    const { directory, data } = this;
    const pointer = directory.count + 1;
    const firstLine = data.count + 1;
    const owner = fields(pointer);
    wrap([type, ...parameters], 64, (line) => data.line(line.padEnd(64) + owner));
    directory.line(fields(type, firstLine, 0, 0, 0, 0, 0, 0, STATUS[use]));
    directory.line(fields(type, 0, 0, data.count + 1 - firstLine, form, '', '', '', 0));
    return pointer;
  }

  bytes(preamble: string, globals: Parameter[]): Uint8Array {
    const [start, global, end] = [...'SGT'].map((letter) => new Section(letter));
    start.line(preamble);
    wrap(globals, 72, (line) => global.line(line));
    const sections = [start, global, this.directory, this.data];
    end.line(sections.map(({ letter, count }) => letter + String(count).padStart(7)).join(''));
    return joinBytes([...sections, end].map(({ text }) => text.bytes()));
  }
}
