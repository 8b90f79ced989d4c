import { scale, type Vec3 } from '../../app/geometry/vec3.ts';
import { DeviceFault } from '../serial/fault.ts';
import type { Port } from '../serial/port.ts';
import { describeAlarm, parseBanner, parseSettings, parseStatus, RESET, type Status } from './gcode-replies.ts';

/** Grbl asks for five status requests a second at most. */
const POLL_MS = 250;
const SILENT_POLLS = 16;
/** A board that is idle this often without having answered has lost the command, or we the answer. */
const IDLE_POLLS = 4;
const STALLED_POLLS = 40;
const MOST_SETTINGS = 300;
const ATTEMPTS = 3;
const BANNER_MS = 3000;
/** Positions are reported to 0.001 mm or 0.0001 in, twice over when an offset is subtracted. */
const REPORT_ROUNDING = 0.003;

/**
 * The conversation that Horus and Grbl share. No wait depends on how long a move should take: the board is asked for
 * its status meanwhile, and given up only when that stops. Every command that we send can safely be repeated.
 */
export class GcodeLink {
  private offset?: Vec3;
  private reportUnit = 1;
  private garbled = 0;
  private starting = false;

  constructor(readonly port: Port) {}

  /** After a banner: waits out whatever else the start-up prints, and lifts an alarm's lock. */
  async synchronise(): Promise<void> {
    this.starting = true;
    this.offset = undefined;
    const { state } = await this.status().finally(() => {
      this.starting = false;
    });
    if (state === 'Alarm') await this.command('$X');
  }

  /** Gives the lines that came before the `ok`. */
  async command(line: string, signal?: AbortSignal): Promise<string[]> {
    let reply: string[] | undefined;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      // The status is a barrier: any late answer to the attempt before comes ahead of it.
      if (attempt > 0) await this.status(signal);
      for await (const unasked of this.port.linesFor(0, signal)) this.notice(unasked);
      this.port.send(`${line}\n`);
      reply = await this.awaitReply(signal);
      if (reply?.at(-1) === 'ok') return reply.slice(0, -1);
    }
    if (!reply) throw this.noise();
    if (/^error: ?(9|Alarm lock)$/.test(reply.at(-1) ?? '')) throw this.alarm('it is locked');
    throw new DeviceFault('refused', `The board on ${this.port.name} answered “${line}” with “${reply.at(-1)}”.`);
  }

  async settings(): Promise<Record<number, number>> {
    const settings = await this.agreed(async () => parseSettings(await this.command('$$')));
    if (!(settings[100] > 0)) throw this.noise();
    this.reportUnit = settings[13] === 1 ? 25.4 : 1;
    return settings;
  }

  position(): Promise<Vec3> {
    return this.agreed(async () => (await this.status()).position);
  }

  /** Whether the board is at rest within `tolerance` of `expected` on each axis. One damaged report is forgiven. */
  async isAt(expected: Vec3, tolerance: Vec3, signal?: AbortSignal): Promise<boolean> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { state, position } = await this.status(signal);
      if (state === 'Alarm') throw this.alarm('it is locked');
      if (state === 'Idle' && position.every((at, i) => Math.abs(at - expected[i]) <= tolerance[i] + REPORT_ROUNDING))
        return true;
    }
    return false;
  }

  /** Repeats `commands` until the board reports `target`: a damaged command may have sent it elsewhere. */
  async travel(commands: string[], from: Vec3, target: Vec3, tolerance: Vec3, signal?: AbortSignal): Promise<void> {
    if (!(await this.isAt(from, tolerance, signal)))
      throw new DeviceFault('reset', `The board on ${this.port.name} has lost its position.`);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      for (const command of commands) await this.command(command, signal);
      if (await this.isAt(target, tolerance, signal)) return;
    }
    throw this.noise();
  }

  /** Only a reset overtakes a move. A feed hold before it keeps the position, but leaves a laser on meanwhile. */
  async restart(urgent: boolean): Promise<void> {
    if (!urgent) {
      this.port.send('!');
      for (let poll = 0; poll < SILENT_POLLS && /^(Run|Jog|Hold|Hold:1)$/.test((await this.status()).state); poll++) {
        for await (const line of this.port.linesFor(POLL_MS)) this.notice(line);
      }
    }
    this.port.send(RESET);
    for await (const line of this.port.linesFor(BANNER_MS)) if (parseBanner(line)) return this.synchronise();
    throw this.silence();
  }

  private async status(signal?: AbortSignal): Promise<{ state: string; position: Vec3 }> {
    for await (const stale of this.port.linesFor(0, signal)) this.notice(stale);
    for (let poll = 0; poll < SILENT_POLLS; poll++) {
      this.port.send('?');
      for await (const line of this.port.linesFor(POLL_MS, signal)) {
        const status = this.notice(line);
        if (status?.position) return { state: status.state, position: scale(status.position, this.reportUnit) };
      }
    }
    throw this.silence();
  }

  /** The lines up to and including the acknowledgement, or undefined when that was lost. */
  private async awaitReply(signal?: AbortSignal): Promise<string[] | undefined> {
    const lines: string[] = [];
    let last = '';
    for (let silent = 0, idle = 0, stalled = 0; idle < IDLE_POLLS; this.port.send('?')) {
      for await (const line of this.port.linesFor(POLL_MS, signal)) {
        const status = this.notice(line);
        if (!status) {
          lines.push(line);
          if (line === 'ok' || line.startsWith('error:')) return lines;
          if (line.startsWith('$') && lines.length < MOST_SETTINGS) silent = 0;
          continue;
        }
        silent = 0;
        idle = /^(Idle|Alarm)$/.test(status.state) ? idle + 1 : 0;
        stalled = String(status.position) === last ? stalled + 1 : 0;
        last = String(status.position);
        if (stalled > STALLED_POLLS) throw this.alarm(`it stands still in the state ${status.state}`);
      }
      if (++silent > SILENT_POLLS) throw this.silence();
    }
    return undefined;
  }

  /** Every line passes here, as a board may restart or raise an alarm at any time. */
  private notice(line: string): Status | undefined {
    if (!this.starting && parseBanner(line))
      throw new DeviceFault('reset', `The board on ${this.port.name} restarted by itself.`);
    if (!this.starting && line.startsWith('ALARM:')) throw this.alarm(describeAlarm(line));
    const status = parseStatus(line, this.offset);
    this.offset = status?.offset ?? this.offset;
    if (status) this.garbled = 0;
    else if (!/^(ok$|error:|[$[>])/.test(line)) this.garbled++;
    return status;
  }

  /** Replies carry no checksum, so what must be right is read until it comes twice the same. */
  private async agreed<T>(read: () => Promise<T>): Promise<T> {
    const seen = new Set<string>();
    while (seen.size <= ATTEMPTS) {
      const value = await read();
      if (seen.has(JSON.stringify(value))) return value;
      seen.add(JSON.stringify(value));
    }
    throw this.noise();
  }

  private silence(): DeviceFault {
    if (this.garbled > 0 || this.port.flush().length > 0) return this.noise();
    return new DeviceFault('silence', `The board on ${this.port.name} stopped answering.`);
  }

  private noise(): DeviceFault {
    return new DeviceFault('noise', `The replies of the board on ${this.port.name} are garbled.`);
  }

  private alarm(cause: string): DeviceFault {
    return new DeviceFault('alarm', `The board on ${this.port.name} raised an alarm: ${cause}.`);
  }
}
