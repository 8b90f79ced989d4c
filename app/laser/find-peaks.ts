/** Where a stripe crosses one line of the image. */
export interface Peak {
  line: number;
  /** Along the line, in pixels. */
  centre: number;
  /** Above the brighter side, in grey levels. */
  strength: number;
  /** At half height, in pixels. */
  width: number;
}

const MOST_PER_LINE = 4;

/**
 * The point about which the light balances under a Gaussian window. Being symmetric, the estimate is not moved by
 * a flat top or an even background, and it takes in the whole width, which averages speckle.
 */
function balancePoint(values: Float32Array, from: number, to: number, start: number, width: number): number {
  const sigma = Math.max(1.2, 0.55 * width);
  let centre = start;
  for (let iteration = 0; iteration < 6; iteration++) {
    const reach = Math.min(4 * sigma, centre - from, to - 1 - centre);
    const first = Math.ceil(centre - reach);
    const last = Math.floor(centre + reach);
    const floor = Math.min(values[first], values[last]);
    let moment = 0;
    let stiffness = 0;
    for (let x = first; x <= last; x++) {
      const t = (x - centre) / sigma;
      const weighted = (values[x] - floor) * Math.exp(-0.5 * t * t);
      moment += weighted * t;
      stiffness += weighted * (1 - t * t);
    }
    if (!(stiffness > 0)) return NaN;
    const move = sigma * Math.max(-0.5, Math.min(0.5, moment / stiffness));
    centre += move;
    if (Math.abs(move) < 0.01) break;
  }
  return Math.abs(centre - start) < 0.5 * width + 0.5 ? centre : NaN;
}

/** Finds ridges in lines of glow: places brighter than both sides, `flank` pixels away, which an edge is not. */
export class PeakFinder {
  private readonly smooth: Float32Array;

  constructor(
    private readonly values: Float32Array,
    readonly flank: number,
    private readonly threshold: number,
  ) {
    this.smooth = new Float32Array(values.length);
  }

  /** The strongest ridges in `values[from..to)`. */
  find(line: number, from: number, to: number): Peak[] {
    const { values, smooth, flank, threshold } = this;
    for (let x = from + 1; x < to - 1; x++) smooth[x] = (values[x - 1] + values[x] + values[x + 1]) / 3;
    const peaks: Peak[] = [];
    for (let x = from + 1 + flank; x < to - 1 - flank; x++) {
      const top = smooth[x];
      if (top - smooth[x - flank] < threshold || top - smooth[x + flank] < threshold) continue;
      if (top < smooth[x - 1] || top <= smooth[x + 1]) continue;
      const peak = this.measure(line, x, from, to);
      if (peak) peaks.push(peak);
    }
    return peaks.sort((a, b) => b.strength - a.strength).slice(0, MOST_PER_LINE);
  }

  /** Nothing for a bump on the side of a higher ridge. */
  private measure(line: number, x: number, from: number, to: number): Peak | undefined {
    const { smooth, flank } = this;
    const top = smooth[x];
    const strength = top - Math.max(smooth[x - flank], smooth[x + flank]);
    const half = top - strength / 2;
    let left = x - 1;
    let right = x + 1;
    for (; smooth[left] > half; left--) if (smooth[left] > top) return undefined;
    for (; smooth[right] > half; right++) if (smooth[right] >= top) return undefined;
    const start = left + (half - smooth[left]) / (smooth[left + 1] - smooth[left]);
    const end = right - (half - smooth[right]) / (smooth[right - 1] - smooth[right]);
    const centre = balancePoint(this.values, from, to, (start + end) / 2, end - start);
    return Number.isNaN(centre) ? undefined : { line, centre, strength, width: end - start };
  }
}
