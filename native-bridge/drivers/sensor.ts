import type { Port } from '../serial/port.ts';

/** A laser displacement sensor. */
export interface DistanceSensor {
  name: string;
  /** From the near end of the measuring range to the far end, mm. */
  range: number;
  /**
   * How much nearer than the middle of the range the surface is, in mm, measured after this call began.
   * Undefined when the sensor has no reading.
   */
  read(signal?: AbortSignal): Promise<number | undefined>;
  /** Switches the beam, where the sensor lets us. */
  beam(on: boolean): Promise<void>;
}

export interface SensorDriver {
  baud: number;
  /** `range` is used when the sensor does not tell its own. */
  start(port: Port, range: number): Promise<DistanceSensor>;
}
