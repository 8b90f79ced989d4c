const ADVICE = {
  unplugged: 'Plug its cable back in and check its power.',
  reset: 'A weak power supply or a loose plug is the usual cause; check both.',
  alarm: 'Check that nothing blocks the motor or presses a limit switch.',
  silence: 'Check its power and cable, the port and the baud rate.',
  noise: 'Check the baud rate, and use a short shielded cable away from the motor leads.',
  refused: 'Check that the right driver is chosen and that the firmware is unmodified.',
  camera: 'Check the camera, then try again.',
};

export type FaultKind = keyof typeof ADVICE;

/** A device failed while it was in use. The message says what happened and what to do. */
export class DeviceFault extends Error {
  override name = 'DeviceFault';
  constructor(
    readonly kind: FaultKind,
    happened: string,
    advice = ADVICE[kind],
  ) {
    super(`${happened} ${advice}`.trim());
  }
}
