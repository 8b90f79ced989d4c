import type { PreloadBridge } from '../../app/contract/preload.ts';
import { decodeMessage, encodeMessage } from '../../app/contract/wire.ts';
import type { Link, PeerMessage } from '../../app/parallel/peer.ts';

function socketLink(): Link {
  const socket = new WebSocket(`ws://${location.host}/station${location.search}`);
  socket.binaryType = 'arraybuffer';
  const early: PeerMessage[] = [];
  socket.addEventListener('open', () => {
    for (const message of early.splice(0)) socket.send(encodeMessage(message));
  });
  return {
    send: (message) =>
      socket.readyState === WebSocket.CONNECTING ? void early.push(message) : socket.send(encodeMessage(message)),
    listen(receive, closed) {
      socket.addEventListener('message', ({ data }) => receive(decodeMessage(new Uint8Array(data)) as PeerMessage));
      socket.addEventListener('close', () =>
        closed(new Error('The station has stopped. Start it again and open the address that it prints.')),
      );
    },
    close: () => socket.close(),
  };
}

function bridgeLink(bridge: PreloadBridge): Link {
  return {
    send: (message) => bridge.send(encodeMessage(message)),
    listen: (receive) => bridge.open((bytes) => receive(decodeMessage(bytes) as PeerMessage)),
    close: () => {},
  };
}

/** Electron's bridge where there is one, else the socket of `turnstone serve`. */
export function linkToStation(): Link {
  const bridge = (window as { turnstone?: PreloadBridge }).turnstone;
  return bridge ? bridgeLink(bridge) : socketLink();
}
