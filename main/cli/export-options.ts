import { type Command, Option } from 'commander';
import { EXPORT_FORMATS, type ExportOptions } from '../../app/formats/export-formats.ts';
import type { DisplayUnit, Row } from '../../app/metrology/readout.ts';
import { positiveNumber } from './command.ts';

export interface ExportFlags {
  chord?: number;
  element?: number;
  colour?: ExportOptions['colour'];
  density?: number;
  band?: number;
  show: DisplayUnit;
}

export const showOption = (): Option =>
  new Option('--show <unit>', 'the unit of printed figures and reports; JSON is always mm')
    .choices(['mm', 'in'])
    .default('mm');

export function tableLines(rows: Row[]): string[] {
  const width = Math.max(...rows.map(({ label }) => label.length));
  return rows.map(({ label, value }) => `  ${label.padEnd(width)}  ${value}`);
}

export function formatsHelp(): string {
  const rows = EXPORT_FORMATS.map(({ extensions, title, summary }) => ({
    label: `.${extensions.join(' .')}`,
    value: `${title}. ${summary}.`,
  }));
  return ['\nFormats:', ...tableLines(rows)].join('\n');
}

export function declareExportFlags(command: Command): void {
  command
    .option(
      '--chord <mm>',
      "a mesh's greatest distance from the surface (default: from the model's size)",
      positiveNumber,
    )
    .option('--element <mm>', "the edge length of tetrahedra (default: from the model's volume)", positiveNumber)
    .addOption(new Option('--colour <source>', 'what colours a GLB or PLY mesh').choices(['cloud', 'deviation']))
    .option('--density <g/cm3>', 'gives the mass', positiveNumber)
    .option('--band <mm>', 'the report passes or fails the deviation on this band', positiveNumber)
    .addOption(showOption());
}

export function exportOptionsOf({ chord, element, colour, density, band, show }: ExportFlags): ExportOptions {
  return { chordMm: chord, elementMm: element, colour, density, bandMm: band, unit: show };
}
