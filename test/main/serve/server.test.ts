import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { contract } from '../../../app/contract/contract.ts';
import { serveStation } from '../../../main/serve/server.ts';
import { openStation } from '../../../main/station/station.ts';
import { scratchFolder, turnstone } from '../../support/cli.ts';
import { connectTo } from '../../support/station-client.ts';

const root = scratchFolder();
const library = join(root, 'library');
let station;
let served;
let address;

beforeAll(async () => {
  station = await openStation({ library });
  served = await serveStation(station, 0);
  address = new URL(served.url);
});
afterAll(async () => {
  await served.close();
  await station.close();
});

const fetchPath = (path, headers = {}) =>
  new Promise((resolve) =>
    get({ host: address.hostname, port: address.port, path, headers }, (response) => resolve(response.resume())),
  );

function socketOpens(search, options) {
  const socket = new WebSocket(`ws://${address.host}/station${search}`, options);
  return once(socket, 'open')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.terminate());
}

describe('the guards', () => {
  test('the page needs the token, and comes with a strict policy', async () => {
    expect(address.hostname).toBe('127.0.0.1');
    for (const path of ['/', '/?token=wrong', '/window.js']) expect((await fetchPath(path)).statusCode).toBe(403);
    const { statusCode, headers } = await fetchPath(`/${address.search}`);
    expect(statusCode).toBe(200);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
    const cookie = headers['set-cookie'][0].split(';')[0];
    expect((await fetchPath('/window.js', { cookie })).statusCode).toBe(200);
    expect(await socketOpens('', { origin: address.origin, headers: { cookie } })).toBe(false);
  });

  test('another Host or Origin is refused, even with the token', async () => {
    expect((await fetchPath(`/${address.search}`, { host: `other.test:${address.port}` })).statusCode).toBe(403);
    expect((await fetchPath(`/${address.search}`, { origin: 'http://other.test' })).statusCode).toBe(403);
    expect(await socketOpens(address.search, { origin: 'http://other.test' })).toBe(false);
    expect(await socketOpens(address.search, {})).toBe(false);
    expect(await socketOpens(address.search, { origin: address.origin })).toBe(true);
  });

  test.each(['/../cli.js', '/..%2fcli.js', '/%2e%2e/cli.js', '//cli.js', '/..\\cli.js'])(
    '%s does not leave the bundle',
    async (path) => {
      expect((await fetchPath(path + address.search)).statusCode).toBe(404);
    },
  );

  test('bytes that are no message close that socket and no other', async () => {
    const [noisy, quiet] = [await connectTo(served.url), await connectTo(served.url)];
    noisy.socket.send(Buffer.from('nonsense'));
    expect((await once(noisy.socket, 'close'))[0]).toBe(1007);
    expect((await quiet.call('host.info')).library).toBe(library);
  });
});

describe('the contract', () => {
  test('every call checks its input', async () => {
    const { call } = await connectTo(served.url);
    for (const name of Object.keys(contract))
      await expect(call(name, 7)).rejects.toThrow(`The station refused ${name}`);
    await expect(call('constructor')).rejects.toThrow('no call named');
  });

  test('a page reaches no file outside the library', async () => {
    const { call } = await connectTo(served.url);
    mkdirSync(join(root, 'outside'));
    writeFileSync(join(root, 'outside', 'cloud.ply'), 'private');
    symlinkSync(join(root, 'outside'), join(library, 'linked'));
    mkdirSync(join(library, 'plain'));
    symlinkSync(join(root, 'outside', 'cloud.ply'), join(library, 'plain', 'cloud.ply'));
    for (const id of ['../outside', '..', '.station', join(root, 'outside')])
      await expect(call('library.cloud', { id })).rejects.toThrow('refused');
    await expect(call('library.cloud', { id: 'linked' })).rejects.toThrow('has no scan called');
    await expect(call('library.cloud', { id: 'plain' })).rejects.toThrow('leads outside its folder');
    const bytes = Uint8Array.of(1);
    await expect(call('library.upload', { key: randomUUID(), file: '../../../../outside/new', bytes })).rejects.toThrow(
      'refused',
    );
    await expect(call('host.saveFile', { name: join(root, 'outside', 'new'), bytes })).rejects.toThrow(
      'A browser cannot',
    );
    expect(readdirSync(join(root, 'outside'))).toEqual(['cloud.ply']);
  });
});

test('a second station is kept out of a library that is in use', async () => {
  const { code, stderr } = await turnstone('serve', '--library', library);
  expect([code, stderr]).toEqual([2, expect.stringContaining('Another Turnstone is using the library')]);
  expect(existsSync(join(library, '.station', 'lock'))).toBe(true);
});
