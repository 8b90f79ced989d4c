/** A page sends `open` when it loads, then messages on `message`, as the station does. */
export const IPC_CHANNELS = { open: 'turnstone:open', message: 'turnstone:message' } as const;

/**
 * All that Electron's preload gives the page, as `window.turnstone`. Messages cross as the bytes of `wire.ts`,
 * because arrays in shared memory cannot cross as they are.
 */
export interface PreloadBridge {
  open(receive: (bytes: Uint8Array) => void): void;
  send(bytes: Uint8Array): void;
}
