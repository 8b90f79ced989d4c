/** Frames that may already be in the camera and its driver, and so older than their stamps say. */
const FRAMES_IN_FLIGHT = 3;
/** The two clocks drift apart, so the shortest delay is forgotten at this rate. */
const DRIFT = 1e-3;

/**
 * Tells the frames of a stream that were exposed after a given moment. Stamps are on the camera's clock; the shortest
 * delay seen ties it to ours, so a backlog in a busy browser is known for what it is.
 */
export class Freshness {
  private shortestDelay = Infinity;
  private lastArrival = 0;
  private wantedAfter = Infinity;
  private passed = 0;

  want(now: number): void {
    this.wantedAfter = now;
    this.passed = 0;
  }

  /** Call for every frame. True for the one that answers the last `want`. */
  isWanted(stamp: number, arrival: number): boolean {
    this.shortestDelay = Math.min(this.shortestDelay + DRIFT * (arrival - this.lastArrival), arrival - stamp);
    this.lastArrival = arrival;
    if (stamp + this.shortestDelay < this.wantedAfter || this.passed++ < FRAMES_IN_FLIGHT) return false;
    this.wantedAfter = Infinity;
    return true;
  }
}
