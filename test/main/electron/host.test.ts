import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as electron from 'electron';
import { beforeAll, expect, test, vi } from 'vitest';
import { IPC_CHANNELS } from '../../../app/contract/preload.ts';
import { encodeMessage } from '../../../app/contract/wire.ts';
import { Peer } from '../../../app/parallel/peer.ts';
import { linkToStation } from '../../../renderer/station/link.ts';
import { scratchFolder } from '../../support/cli.ts';

vi.mock('electron', async () => (await import('./stand-in.ts')).electronStandIn());

const library = scratchFolder();
const session = electron.session.defaultSession;
const given = (mock) => mock.mock.calls[0].at(-1);
let window;
let page;

beforeAll(async () => {
  vi.stubEnv('TURNSTONE_LIBRARY', library);
  // This would hang if the entry waited for `ready`, as it does in Electron.
  await import('../../../main/electron/main.ts');
  expect(electron.protocol.registerSchemesAsPrivileged).toHaveBeenCalledOnce();
  electron.becomeReady();
  window = await vi.waitUntil(() => electron.BrowserWindow.getAllWindows()[0], { timeout: 30_000 });
  await import('../../../main/electron/preload.ts');
  vi.stubGlobal('window', { turnstone: given(electron.contextBridge.exposeInMainWorld) });
  page = new Peer(linkToStation());
  vi.unstubAllGlobals();
});

test('the window is sandboxed, goes nowhere, and has a preload that needs only electron', () => {
  const { preload, ...preferences } = window.options.webPreferences;
  expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  expect(readFileSync(preload, 'utf8').match(/require\(.*?\)/g)).toEqual(['require("electron")']);
  expect(given(window.webContents.setWindowOpenHandler)()).toEqual({ action: 'deny' });
  const preventDefault = vi.fn();
  window.webContents.emit('will-navigate', { preventDefault });
  expect(preventDefault).toHaveBeenCalled();
});

test('the protocol serves the bundle and nothing else', async () => {
  const fetchPage = (url) => given(session.protocol.handle)({ url });
  const index = await fetchPage(window.url);
  expect(await index.text()).toContain('window.js');
  expect(index.headers.get('Content-Security-Policy')).toContain("connect-src 'none'");
  expect((await fetchPage(`${window.url}fit-worker.js`)).headers.get('Content-Type')).toContain('text/javascript');
  for (const url of [`${window.url}..%2Fcli.js`, 'app://other/window.js'])
    expect((await fetchPage(url)).status).toBe(404);
});

test('only our page gets the camera, and nothing gets the network', async () => {
  const ask = (permission, details) =>
    new Promise((resolve) =>
      given(session.setPermissionRequestHandler)(null, permission, resolve, { requestingUrl: window.url, ...details }),
    );
  expect(await ask('media', { mediaTypes: ['video'] })).toBe(true);
  expect(await ask('media', { mediaTypes: ['video', 'audio'] })).toBe(false);
  expect(await ask('media', { mediaTypes: ['video'], requestingUrl: 'app://other/' })).toBe(false);
  expect(await ask('geolocation', {})).toBe(false);
  const check = (mediaType) => given(session.setPermissionCheckHandler)(null, 'media', window.url, { mediaType });
  expect([check('video'), check('audio')]).toEqual([true, false]);
  const decide = (url) => new Promise((resolve) => given(session.webRequest.onBeforeRequest)({ url }, resolve));
  expect([await decide('https://other.test/'), await decide(window.url)]).toEqual([
    { cancel: true },
    { cancel: false },
  ]);
});

test('the page saves through the dialog, and other frames are not heard', async () => {
  const filePath = join(scratchFolder(), 'pear.step');
  electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
  const value = { name: 'pear.step', bytes: Uint8Array.of(65) };
  for (const senderFrame of [null, { parent: null, url: 'app://other/' }, { parent: {}, url: window.url }]) {
    window.webContents.ipc.emit(
      IPC_CHANNELS.message,
      { senderFrame },
      encodeMessage({ type: 'call', id: 99, name: 'host.saveFile', value }),
    );
  }
  expect(await page.call('host.saveFile', value)).toBe(filePath);
  expect(electron.dialog.showSaveDialog).toHaveBeenCalledOnce();
  expect(readFileSync(filePath, 'utf8')).toBe('A');
});

test('the menu reaches the page', () => {
  page.onEvent = vi.fn();
  const items = given(electron.Menu.setApplicationMenu).flatMap((menu) => menu.submenu ?? []);
  items.find((item) => item.label === 'Export…').click();
  expect(page.onEvent).toHaveBeenCalledWith('host.menu', 'export');
});

test('quitting waits for the station to close', async () => {
  const preventDefault = vi.fn();
  electron.app.emit('will-quit', { preventDefault });
  expect(preventDefault).toHaveBeenCalled();
  await vi.waitUntil(() => electron.app.exit.mock.calls.length, { timeout: 30_000 });
  expect(existsSync(join(library, '.station', 'lock'))).toBe(false);
});
