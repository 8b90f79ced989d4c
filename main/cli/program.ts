import { Command, CommanderError } from 'commander';
import { CancelledError, InputError, messageOf } from '../../app/errors.ts';
import { VERSION } from '../../app/version.ts';
import { createPool } from '../workers/node-link.ts';
import { type CliCommand, exitCodeOf } from './command.ts';
import { calibrate } from './commands/calibrate.ts';
import { compare } from './commands/compare.ts';
import { fit } from './commands/fit.ts';
import { inspect } from './commands/inspect.ts';
import { jog } from './commands/jog.ts';
import { model } from './commands/model.ts';
import { reconstruct } from './commands/reconstruct.ts';
import { register } from './commands/register.ts';
import { remeasure } from './commands/remeasure.ts';
import { scan } from './commands/scan.ts';
import { section } from './commands/section.ts';
import { serve } from './commands/serve.ts';
import { StageMeter } from './stage-meter.ts';

const COMMANDS: CliCommand[] = [
  model,
  scan,
  remeasure,
  jog,
  calibrate,
  reconstruct,
  register,
  fit,
  section,
  compare,
  inspect,
  serve,
];

async function execute(command: CliCommand, parsed: Command): Promise<void> {
  const pool = createPool();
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
    pool.close();
  }
}

export async function runProgram(argv: string[]): Promise<void> {
  const program = new Command('turnstone')
    .description('From a turntable scan to a measured NURBS solid.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const command of COMMANDS) {
    const parser = program.command(command.name).description(command.summary);
    command.declare(parser);
    parser
      .option('--json', 'print one JSON value on stdout')
      .option('--stages', 'print the time and memory of each stage on stderr');
    parser.action(() => execute(command, parser));
  }
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = exitCodeOf(error);
    if (error instanceof CommanderError) return;
    const expected = error instanceof InputError || error instanceof CancelledError;
    console.error(process.env.TURNSTONE_DEBUG && !expected ? error : `turnstone: ${messageOf(error)}`);
  }
}
