import type { Board } from '../scan/scan.ts';

const POINTS_PER_MM = 72 / 25.4;
/** The area that A4 and Letter share, so that neither is scaled to fit. */
const LEAST_PAGE_MM = [279, 210];
const MARGIN_MM = 12;
const LEGEND_MM = 30;
const RULER_MM = 100;

const numbers = (...values: number[]): string => values.map((value) => value.toFixed(4)).join(' ');
const text = (x: number, y: number, words: string): string => `BT /F 3.2 Tf ${numbers(x, y)} Td (${words}) Tj ET`;
const line = (x: number, y: number, toX: number, toY: number): string => `${numbers(x, y)} m ${numbers(toX, toY)} l S`;

function pdfOf([width, height]: number[], drawing: string): Uint8Array {
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${numbers(width * POINTS_PER_MM, height * POINTS_PER_MM)}] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>`,
    `<< /Length ${drawing.length} >>\nstream\n${drawing}\nendstream`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
  ];
  let file = '%PDF-1.6\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [i, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
  return new TextEncoder().encode(file + table + trailer);
}

function ruler(x: number, y: number): string[] {
  const ticks = Array.from({ length: RULER_MM / 10 + 1 }, (_, k) =>
    line(x + 10 * k, y, x + 10 * k, y + (k % 5 ? 2 : 4)),
  );
  return [line(x, y, x + RULER_MM, y), ...ticks, text(x + RULER_MM + 3, y, `This ruler must measure ${RULER_MM} mm.`)];
}

/** A one-page PDF of the board at true scale, with a ruler to check the printer and a line for the edge that it stands on. */
export function printableBoard({ columns, rows, square, height = 0 }: Board): Uint8Array {
  const foot = Math.max(height - square, 0);
  const [wide, high] = [square * (columns + 1), square * (rows + 1)];
  const needed = [wide + 2 * MARGIN_MM, high + foot + LEGEND_MM + 2 * MARGIN_MM];
  const page = needed.map((size, k) => Math.max(size, LEAST_PAGE_MM[k]));
  const left = (page[0] - wide) / 2;
  const bottom = (page[1] - needed[1]) / 2 + MARGIN_MM + LEGEND_MM + foot;
  const drawing = [`${POINTS_PER_MM.toFixed(6)} 0 0 ${POINTS_PER_MM.toFixed(6)} 0 0 cm 0.2 w`];
  for (let row = 0; row <= rows; row++) {
    for (let column = row % 2; column <= columns; column += 2)
      drawing.push(`${numbers(left + column * square, bottom + row * square, square, square)} re`);
  }
  drawing.push('f');
  const edge = bottom - foot;
  if (foot > 0) {
    drawing.push(line(MARGIN_MM, edge, page[0] - MARGIN_MM, edge));
    drawing.push(
      text(left, edge - 5, `Cut here. This edge stands on the disk, ${height} mm below the lowest inner corners.`),
    );
  }
  drawing.push(
    text(
      left,
      edge - 14,
      `Turnstone board: ${columns} x ${rows} inner corners, ${square} mm squares. Print at 100 % on matt paper.`,
    ),
    ...ruler(left, edge - 25),
  );
  return pdfOf(page, drawing.join('\n'));
}
