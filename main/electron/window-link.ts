import type { IpcMainEvent, WebContents } from 'electron';
import { IPC_CHANNELS } from '../../app/contract/preload.ts';
import { decodeMessage, encodeMessage } from '../../app/contract/wire.ts';
import { CancelledError } from '../../app/errors.ts';
import type { Link, PeerMessage } from '../../app/parallel/peer.ts';
import { isOurs } from './app-origin.ts';

/** Gives `attach` a link each time our page loads in these contents, and closes it when the page goes. */
export function linkWindow(contents: WebContents, attach: (link: Link) => void): void {
  let page: { receive(message: PeerMessage): void; closed(reason: Error): void } | undefined;
  const fromOurPage = ({ senderFrame }: IpcMainEvent): boolean =>
    senderFrame?.parent === null && isOurs(senderFrame.url);
  const hangUp = (): void => {
    page?.closed(new CancelledError('The window was closed.'));
    page = undefined;
  };
  contents.ipc.on(IPC_CHANNELS.open, (event) => {
    if (!fromOurPage(event)) return;
    hangUp();
    attach({
      send(message) {
        if (!contents.isDestroyed()) contents.send(IPC_CHANNELS.message, encodeMessage(message));
      },
      listen(receive, closed) {
        page = { receive, closed };
      },
      close: hangUp,
    });
  });
  contents.ipc.on(IPC_CHANNELS.message, (event, bytes: Uint8Array) => {
    try {
      if (fromOurPage(event)) page?.receive(decodeMessage(bytes) as PeerMessage);
    } catch (error) {
      console.error('Ignored a message that is not of the contract:', error);
    }
  });
  contents.on('render-process-gone', hangUp);
  contents.on('destroyed', hangUp);
}
