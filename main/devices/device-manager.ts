import type { StationContext } from '../station/service.ts';

export class DeviceManager {
  constructor(readonly station: StationContext) {}
  /** A window went away. */
  async windowClosed(): Promise<void> {}
  /** The station is quitting. */
  async close(): Promise<void> {}
}
