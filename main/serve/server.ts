import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { decodeMessage, encodeMessage } from '../../app/contract/wire.ts';
import { CancelledError, InputError } from '../../app/errors.ts';
import type { Link, PeerMessage } from '../../app/parallel/peer.ts';
import { codeOf } from '../../native-bridge/file-errors.ts';
import { pageFile } from '../station/page-files.ts';
import type { RunningStation } from '../station/station.ts';

const LOOPBACK = '127.0.0.1';
const LARGEST_MESSAGE = 2 ** 30;

export interface Served {
  /** With the token of this run. */
  url: string;
  close(): Promise<void>;
}

function socketLink(socket: WebSocket): Link {
  return {
    send: (message) => socket.send(encodeMessage(message)),
    listen(receive, closed) {
      socket.on('message', (data: Buffer) => {
        try {
          receive(decodeMessage(data) as PeerMessage);
        } catch {
          socket.close(1007, 'Not a message of the contract.');
        }
      });
      socket.on('error', () => socket.terminate());
      socket.on('close', () => closed(new CancelledError('The window was closed.')));
    },
    close: () => socket.terminate(),
  };
}

function sameSecret(given: string | null | undefined, secret: string): boolean {
  const bytes = Buffer.from(given ?? '');
  return bytes.length === secret.length && timingSafeEqual(bytes, Buffer.from(secret));
}

/** Serves the window and the contract on loopback, to a browser that has this run's token. */
export async function serveStation(station: RunningStation, port: number): Promise<Served> {
  const token = randomBytes(24).toString('hex');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });
  const server = createServer((request, response) => void answer(request, response));
  const ownPort = (): number => (server.address() as AddressInfo).port;
  const cookieName = (): string => `turnstone-${ownPort()}`;

  /** The request's address, if it may be answered. Host stops DNS rebinding; Origin stops other pages. */
  function admit({ headers, url = '/' }: IncomingMessage, socket: boolean): URL | undefined {
    if (![LOOPBACK, 'localhost'].some((name) => headers.host === `${name}:${ownPort()}`)) return undefined;
    const origin = `http://${headers.host}`;
    if ((socket || headers.origin !== undefined) && headers.origin !== origin) return undefined;
    if (!url.startsWith('/') || !URL.canParse(origin + url)) return undefined;
    const address = new URL(origin + url);
    const cookie = new RegExp(`(?:^|; )${cookieName()}=(\\w+)`).exec(headers.cookie ?? '')?.[1];
    // Cookies reach every port of a host, so the one here opens only the page's files, never the station.
    const admitted = sameSecret(address.searchParams.get('token'), token) || (!socket && sameSecret(cookie, filesKey));
    return admitted ? address : undefined;
  }
  const filesKey = randomBytes(24).toString('hex');

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const address = admit(request, false);
    const file =
      address && request.method === 'GET' ? await pageFile(address.pathname, `ws://${address.host}`) : undefined;
    if (file) {
      response
        .writeHead(200, {
          ...file.headers,
          'Set-Cookie': `${cookieName()}=${filesKey}; HttpOnly; SameSite=Strict; Path=/`,
        })
        .end(file.body);
    } else {
      response.writeHead(address ? 404 : 403, { 'Content-Type': 'text/plain' });
      response.end(address ? 'Not found.' : 'Open the address that turnstone serve printed, with its token.');
    }
  }

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request, true))
      sockets.handleUpgrade(request, socket, head, (opened) => station.attach(socketLink(opened)));
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
    throw ['EADDRINUSE', 'EACCES'].includes(codeOf(error) ?? '')
      ? new InputError(`Port ${port} is taken or not allowed. Choose another with --port.`)
      : error;
  });
  return {
    url: `http://${LOOPBACK}:${ownPort()}/?token=${token}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
