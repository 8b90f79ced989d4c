import { readdir, realpath, stat } from 'node:fs/promises';
import type { PortInfo } from '../../app/contract/devices.ts';
import { InputError, messageOf } from '../../app/errors.ts';
import type { Wire } from './port.ts';

/** Not /dev/tty or the consoles, /dev/tty1 and so on. */
const SERIAL_DEVICE = /^\/dev\/(tty[A-Za-z.][^/]*|cu\.[^/]+|rfcomm\d+|pts\/\d+)$/;
const LIKELY_BOARD = /^(ttyUSB|ttyACM|ttyAMA|rfcomm|cu\.usb)/;
const DRAIN_MS = 500;

async function checkIsSerial(path: string): Promise<void> {
  if (path === '') throw new InputError('No serial port is chosen. Choose the one that the device is plugged into.');
  if (process.platform === 'win32') {
    if (/^COM\d+$/i.test(path)) return;
    throw new InputError(`${path} is not a serial port. Choose one such as COM3.`);
  }
  const real = await realpath(path).catch(() => undefined);
  if (real === undefined) throw explainOpenError(path, 'No such file');
  if (!SERIAL_DEVICE.test(real) || !(await stat(real)).isCharacterDevice())
    throw new InputError(`${path} is not a serial port. Choose one such as /dev/ttyUSB0.`);
}

export function explainOpenError(path: string, cause: string): InputError {
  if (/no such|not found|ENOENT/i.test(cause))
    return new InputError(`There is no serial port ${path}. Plug the device in, or choose another port.`);
  if (/busy|cannot lock|temporarily unavailable|access denied/i.test(cause))
    return new InputError(`${path} is in use. Close the other program, such as Horus or a serial monitor.`);
  if (/permission denied|not permitted/i.test(cause)) {
    return new InputError(
      `You have no permission to use ${path}. On Linux run “sudo usermod -aG dialout $USER”, then log out and in.`,
    );
  }
  return new InputError(`Cannot open ${path} (${cause}). Plug the device in again, or choose another port.`);
}

export async function openSerialWire(path: string, baudRate: number): Promise<Wire> {
  await checkIsSerial(path);
  const { SerialPort } = await import('serialport');
  const serial = new SerialPort({ path, baudRate, autoOpen: false });
  const failure = await new Promise<Error | null>((resolve) => serial.open(resolve));
  if (failure) throw explainOpenError(path, messageOf(failure));
  let closing = false;
  const lost = new Promise<void>((resolve) => {
    for (const event of ['error', 'close', 'end']) serial.on(event, () => closing || resolve());
  });
  return {
    name: path,
    // A pseudo-terminal has no control lines, and says so.
    mayRestartBoard: await new Promise((resolve) => serial.get((error) => resolve(!error))),
    write: (bytes) => void (serial.isOpen && serial.write(bytes)),
    listen(receive, onLost) {
      serial.on('data', receive);
      void lost.then(onLost);
    },
    async close() {
      closing = true;
      if (!serial.isOpen) return;
      await new Promise((resolve) => {
        setTimeout(resolve, DRAIN_MS).unref();
        serial.write(Buffer.alloc(0), () => serial.isOpen && serial.drain(resolve));
      });
      await new Promise((resolve) => serial.close(resolve));
    },
  };
}

/** The serial ports that may have a device on them, those on USB first. */
export async function listPorts(): Promise<PortInfo[]> {
  try {
    const { SerialPort } = await import('serialport');
    return (await SerialPort.list())
      .filter((port) => !/^\/dev\/ttyS\d/.test(port.path) || port.pnpId !== undefined)
      .toSorted((a, b) => Number(b.vendorId !== undefined) - Number(a.vendorId !== undefined))
      .map(({ path, manufacturer }) => ({ path, maker: manufacturer }));
  } catch {
    // The library needs udevadm, which small Linux systems lack.
    const names = await readdir('/dev').catch(() => []);
    return names.filter((name) => LIKELY_BOARD.test(name)).map((name) => ({ path: `/dev/${name}` }));
  }
}
