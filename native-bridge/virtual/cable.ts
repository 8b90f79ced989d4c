import type { OpenWire } from '../serial/port.ts';
import { explainOpenError } from '../serial/serial-wire.ts';
import type { Emulator } from './emulators/emulator.ts';

/** A USB cable to an emulator. It carries the power too, and opening it restarts the board as it does an Arduino. */
export class Cable {
  private plugged = true;
  private cut?: () => void;

  constructor(
    private readonly name: string,
    private readonly device: Emulator,
  ) {}

  get pulled(): boolean {
    return !this.plugged;
  }

  pull(): void {
    this.plugged = false;
    this.device.powerDown();
    this.cut?.();
  }

  plugIn(): void {
    this.plugged = true;
  }

  readonly open: OpenWire = async () => {
    const { device } = this;
    if (!this.plugged) throw explainOpenError(this.name, 'No such file');
    let live = true;
    return {
      name: this.name,
      mayRestartBoard: true,
      write: (bytes) => void (live && device.receive(bytes)),
      listen: (receive, lost) => {
        device.output = (bytes) => live && receive(bytes);
        this.cut = () => {
          if (live) lost();
          live = false;
        };
        device.powerUp();
      },
      close: async () => {
        live = false;
      },
    };
  };
}
