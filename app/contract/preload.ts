import type { PeerMessage } from '../parallel/peer.ts';

export const IPC_CHANNEL = 'turnstone';

/** All that Electron's preload gives the page, as `window.turnstone`. */
export interface PreloadBridge {
  send(message: PeerMessage): void;
  listen(receive: (message: PeerMessage) => void): void;
}
