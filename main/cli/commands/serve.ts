import { once } from 'node:events';
import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { defaultLibraryFolder } from '../../library/library.ts';
import { openBrowser } from '../../serve/open-browser.ts';
import { type CliCommand, repeatable } from '../command.ts';

function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('It must be a whole number up to 65535.');
  return Number(text);
}

export const serve: CliCommand<{ library?: string; port?: number; allow?: string[]; open?: boolean; json?: boolean }> =
  {
    name: 'serve',
    summary: 'run the station for a browser on this computer',
    declare(command) {
      command
        .option('--library <folder>', 'where scans are kept (default: Turnstone in your home folder)')
        .option('--port <number>', 'the loopback port (default: any free one)', portNumber)
        .option('--allow <folder>', "a folder that a tethered camera's photos may be read from; may repeat", repeatable)
        .option('--open', 'open the browser');
    },
    async run(_positionals, options, context) {
      const [{ openStation }, { serveStation }] = await Promise.all([
        import('../../station/station.ts'),
        import('../../serve/server.ts'),
      ]);
      const station = await openStation({
        library: options.library ?? defaultLibraryFolder(),
        chosenFolders: options.allow?.map((folder) => resolve(folder)),
      });
      context.cleansUp();
      try {
        const { url, close } = await serveStation(station, options.port ?? 0);
        console.log(options.json ? JSON.stringify({ url, library: station.library.folder }) : `Turnstone is at ${url}`);
        context.say(`The library is ${station.library.folder}. Press Ctrl-C to stop.`);
        if (options.open)
          openBrowser(url, () => context.say('No browser could be opened; open the address above in one.'));
        if (!context.signal.aborted) await once(context.signal, 'abort');
        await close();
      } finally {
        await station.close();
      }
      return { lines: [] };
    },
  };
