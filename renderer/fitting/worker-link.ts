import type { Link, PeerMessage } from '../../app/parallel/peer.ts';

export function linkToWorker(script: string): Link {
  const worker = new Worker(script, { type: 'module' });
  return {
    send: (message, transfer = []) => worker.postMessage(message, transfer),
    listen(receive, closed) {
      worker.onmessage = (event: MessageEvent<PeerMessage>) => receive(event.data);
      worker.onerror = ({ message = 'its worker did not load' }) =>
        closed(new Error(`The work stopped unexpectedly (${message}). Nothing was lost; try it again.`));
    },
    close: () => worker.terminate(),
  };
}

/** From inside a worker. */
export function linkToParent(): Link {
  return {
    send: (message, transfer) => self.postMessage(message, { transfer }),
    listen: (receive) => self.addEventListener('message', (event: MessageEvent<PeerMessage>) => receive(event.data)),
    close: () => self.close(),
  };
}
