const CHUNK = 1 << 22;

/** From the byte-order mark or, without one, from where the zero bytes of Latin text fall. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] > 0 && bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] > 0 && bytes[2] === 0) return 'utf-16be';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes.subarray(0, CHUNK), { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

export const decodeText = (bytes: Uint8Array): string => new TextDecoder(encodingOf(bytes)).decode(bytes);

/** The lines of a text of any size and line ending, without holding it all as one string. */
export function* textLines(bytes: Uint8Array): Generator<string, void> {
  const decoder = new TextDecoder(encodingOf(bytes));
  let rest = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    const text = rest + decoder.decode(bytes.subarray(at, at + CHUNK), { stream: true });
    // A CR at the end may be half of a CRLF.
    const held = text.endsWith('\r') && at + CHUNK < bytes.length ? '\r' : '';
    const lines = text.slice(0, text.length - held.length).split(/\r\n|\n|\r/);
    rest = (lines.pop() ?? '').slice(0, CHUNK) + held;
    yield* lines;
  }
  // Old DOS programs end a file with Ctrl-Z.
  if (rest !== '' && rest !== '\x1a') yield rest;
}

/** A piece of a file, fit to quote in a message. */
export function quote(text: string): string {
  const plain = text.trim().replace(/[\p{Cc}\ufffd]/gu, ' ');
  return `“${plain.length > 40 ? `${plain.slice(0, 40)}…` : plain}”`;
}
