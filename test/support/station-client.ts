import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { decodeMessage, encodeMessage } from '../../app/contract/wire.ts';
import { Peer } from '../../app/parallel/peer.ts';

/** Speaks the contract to a served station, as its window would. */
export async function connectTo(url) {
  const socket = new WebSocket(url.replace('http', 'ws'), { origin: new URL(url).origin });
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  const peer = new Peer({
    send: (message) => socket.send(encodeMessage(message)),
    listen(receive, closed) {
      socket.on('message', (data) => receive(decodeMessage(data)));
      socket.on('error', closed).on('close', () => closed(new Error('closed')));
    },
    close: () => socket.close(),
  });
  return { socket, call: (name, input = {}, options = {}) => peer.call(name, input, options) };
}
