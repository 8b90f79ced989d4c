import { Command, CommanderError } from 'commander';
import { CancelledError, InputError, messageOf } from '../../app/errors.ts';
import type { TaskPool } from '../../app/parallel/task.ts';
import { VERSION } from '../../app/version.ts';
import { createPool } from '../workers/node-link.ts';
import { type CliCommand, exitCodeOf } from './command.ts';
import { StageMeter } from './stage-meter.ts';

/** Only the command that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<CliCommand>> = {
  model: async () => (await import('./commands/model.ts')).model,
  scan: async () => (await import('./commands/scan.ts')).scan,
  remeasure: async () => (await import('./commands/remeasure.ts')).remeasure,
  jog: async () => (await import('./commands/jog.ts')).jog,
  calibrate: async () => (await import('./commands/calibrate.ts')).calibrate,
  reconstruct: async () => (await import('./commands/reconstruct.ts')).reconstruct,
  register: async () => (await import('./commands/register.ts')).register,
  fit: async () => (await import('./commands/fit.ts')).fit,
  section: async () => (await import('./commands/section.ts')).section,
  compare: async () => (await import('./commands/compare.ts')).compare,
  inspect: async () => (await import('./commands/inspect.ts')).inspect,
  serve: async () => (await import('./commands/serve.ts')).serve,
};

/** These need every core from their first step. */
const DECODE_IMAGES = ['model', 'reconstruct'];

async function execute(command: CliCommand, parsed: Command, pool: TaskPool): Promise<void> {
  const meter = new StageMeter();
  const interrupt = new AbortController();
  const cleansUp = (): void => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => interrupt.abort());
  };
  try {
    const { report, lines, exitCode } = await command.run(parsed.args, parsed.opts() as never, {
      pool,
      signal: interrupt.signal,
      cleansUp,
      progress: (stage, fraction) => meter.progress(stage, fraction),
      say: (line) => meter.say(line),
    });
    const stages = meter.finish();
    const output = parsed.opts().json && report ? [JSON.stringify(report)] : lines;
    if (parsed.opts().stages) console.error(`stages: ${JSON.stringify(stages)}`);
    for (const line of output) process.stdout.write(`${line}\n`);
    process.exitCode = exitCode;
  } finally {
    meter.finish();
  }
}

export async function runProgram(argv: string[]): Promise<void> {
  const program = new Command('turnstone')
    .description('From a turntable scan to a measured NURBS solid.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const pool = createPool();
  if (DECODE_IMAGES.includes(argv[2])) pool.warmUp();
  const wanted = Object.hasOwn(COMMANDS, argv[2]) ? [COMMANDS[argv[2]]] : Object.values(COMMANDS);
  for (const command of await Promise.all(wanted.map((load) => load()))) {
    const parser = program.command(command.name).description(command.summary);
    command.declare(parser);
    parser
      .option('--json', 'print one JSON value on stdout')
      .option('--stages', 'print the time and memory of each stage on stderr');
    parser.action(() => execute(command, parser, pool));
  }
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = exitCodeOf(error);
    if (error instanceof CommanderError) return;
    const expected = error instanceof InputError || error instanceof CancelledError;
    console.error(process.env.TURNSTONE_DEBUG && !expected ? error : `turnstone: ${messageOf(error)}`);
  } finally {
    pool.close();
  }
}
