import { clamp, median, quantile } from '../geometry/statistics.ts';
import type { Image } from '../image/image.ts';
import type { Peak } from './find-peaks.ts';

export type LaserColour = 'red' | 'green';

/** The image lines that cross the stripe: rows for an upright stripe, columns for a camera on its side. */
export type Across = 'rows' | 'columns';

const SAMPLES = 4000;
const DARKEST_USEFUL = 16;
const NEARLY_SATURATED = 230;

/** How much brighter the lit frame was exposed than the unlit one. */
function exposureRatio(lit: Image, unlit: Image): number {
  const ratios: number[] = [];
  const step = Math.floor(lit.data.length / SAMPLES) | 1;
  for (let at = 0; at < lit.data.length; at += step) {
    if (unlit.data[at] >= DARKEST_USEFUL && unlit.data[at] < NEARLY_SATURATED)
      ratios.push(lit.data[at] / unlit.data[at]);
  }
  return ratios.length > SAMPLES / 50 ? median(ratios) : 1;
}

/** The laser's light in a colour frame, a line at a time, with the room's light taken away if there is an unlit frame. */
export class Glow {
  readonly lines: number;
  readonly length: number;
  /** The line last read. */
  readonly values: Float32Array;
  private readonly lineStep: number;
  private readonly step: number;
  private readonly own: number;
  private readonly gain: number;

  constructor(
    private readonly lit: Image,
    private readonly unlit: Image | undefined,
    colour: LaserColour,
    across: Across,
  ) {
    const { width, height } = lit;
    [this.lines, this.length, this.lineStep, this.step] =
      across === 'rows' ? [height, width, 3 * width, 3] : [width, height, 3, 3 * width];
    this.values = new Float32Array(this.length);
    this.own = colour === 'red' ? 0 : 1;
    this.gain = unlit ? exposureRatio(lit, unlit) : 0;
  }

  /** The other two channels count too: they still have a peak where the laser's own is saturated. */
  read(line: number, from: number, to: number): void {
    const { values, gain, step, own } = this;
    const other = 1 - own;
    const lit = this.lit.data;
    const unlit = this.unlit?.data ?? lit;
    for (let x = from, at = line * this.lineStep + from * step; x < to; x++, at += step) {
      const second = lit[at + other] - gain * unlit[at + other];
      const blue = lit[at + 2] - gain * unlit[at + 2];
      const spill = second + Math.abs(second) + blue + Math.abs(blue);
      values[x] = lit[at + own] - gain * unlit[at + own] + 0.25 * spill;
    }
  }

  /** The deviation of the glow where there is no stripe, fine texture included. */
  noise(): number {
    const differences: number[] = [];
    for (let k = 0.5; k < 12; k++) {
      this.read(Math.floor((k * this.lines) / 12), 0, this.length);
      for (let x = 4; x < this.length; x += 5) differences.push(Math.abs(this.values[x] - this.values[x - 4]));
    }
    // Not the median: in a dark frame half of the pixels may be plain black.
    return quantile(differences, 0.9) / (1.645 * Math.SQRT2);
  }

  /**
   * How much more of the laser's colour a ridge has than both its sides, in grey levels: about none for a highlight or a
   * bright line in the room. A saturated core is white, so the ridge's skirts count too.
   */
  tint({ line, centre, width }: Peak, flank: number): number {
    const { data } = this.lit;
    const chroma = (x: number): number => {
      const at = line * this.lineStep + clamp(Math.round(x), 0, this.length - 1) * this.step;
      return data[at + this.own] - (data[at + 1 - this.own] + data[at + 2]) / 2;
    };
    let most = chroma(centre);
    for (let aside = 1; aside <= width; aside++)
      most = Math.max(most, (chroma(centre - aside) + chroma(centre + aside)) / 2);
    return most - (chroma(centre - 2 * flank) + chroma(centre + 2 * flank)) / 2;
  }
}
