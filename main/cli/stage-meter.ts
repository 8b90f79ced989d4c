export interface StageCost {
  stage: string;
  seconds: number;
  /** The most that the process has held, up to the end of this stage. */
  peakMegabytes: number;
}

/** Shows progress on stderr, in place on a terminal and a line per stage elsewhere, and times each stage. */
export class StageMeter {
  private readonly costs = new Map<string, StageCost>();
  private current?: string;
  private since = 0;
  private shown = '';

  progress(stage: string, fraction: number): void {
    if (stage !== this.current) {
      if (!process.stderr.isTTY && !this.costs.has(stage)) console.error(`${stage}…`);
      this.enter(stage);
    }
    this.show(`${stage}… ${Math.round(100 * fraction)} %`);
  }

  say(line: string): void {
    this.show('');
    console.error(line);
  }

  finish(): StageCost[] {
    this.enter(undefined);
    this.show('');
    return [...this.costs.values()];
  }

  private enter(stage: string | undefined): void {
    const now = performance.now();
    if (this.current !== undefined) {
      const seconds = (this.costs.get(this.current)?.seconds ?? 0) + (now - this.since) / 1000;
      this.costs.set(this.current, {
        stage: this.current,
        seconds,
        peakMegabytes: process.resourceUsage().maxRSS / 1024,
      });
    }
    this.current = stage;
    this.since = now;
  }

  private show(text: string): void {
    if (process.stderr.isTTY && text !== this.shown) process.stderr.write(`\r\x1b[K${text}`);
    this.shown = text;
  }
}
