import type { Histogram } from '../metrology/deviation.ts';
import { deviationColour } from '../metrology/deviation-colours.ts';
import { type DisplayUnit, formatNumber } from '../metrology/readout.ts';

const [WIDTH, HEIGHT, SIDE, TOP, STRIP] = [520, 150, 34, 8, 10];

/** The histogram as SVG. The strip under its bars is the legend of the map. */
export function histogramSvg({ counts, range }: Histogram, unit: DisplayUnit, bandMm?: number): string {
  const xOf = (share: number): number => Math.round(10 * (SIDE + ((share + 1) / 2) * WIDTH)) / 10;
  const [tallest, step, floor] = [Math.max(1, ...counts), WIDTH / counts.length, TOP + HEIGHT];
  const bars = counts.map((count, i) => {
    const fill = `fill="rgb(${deviationColour((2 * i + 1) / counts.length - 1).join(',')})"`;
    const [x, height] = [SIDE + i * step, Math.ceil((HEIGHT * count) / tallest)];
    return `<rect class="bar" x="${x + 1}" y="${floor - height}" width="${step - 2}" height="${height}" ${fill}/><rect x="${x}" y="${floor + 4}" width="${step + 0.5}" height="${STRIP}" ${fill}/>`;
  });
  const ticks = [-1, -0.5, 0, 0.5, 1].map(
    (share) =>
      `<text x="${xOf(share)}" y="${floor + 32}">${share > 0 ? '+' : ''}${formatNumber(share * range, unit, range < 0.02 ? 4 : 3)}</text>`,
  );
  const limits = bandMm
    ? [-bandMm, bandMm].map((mm) => `<path class="limit" d="M${xOf(mm / range)} 0V${floor + 4 + STRIP}"/>`)
    : [];
  const caption = `<text x="${xOf(0)}" y="${floor + 52}">inside ← distance from the surface, ${unit} → outside</text>`;
  const frame = `viewBox="0 0 ${WIDTH + 2 * SIDE} ${floor + 60}" role="img" aria-label="Histogram of the deviation"`;
  return `<svg ${frame}>${[...bars, ...limits, ...ticks, caption].join('')}</svg>`;
}
