const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name, in any script, as one visible path component that is legal on every system. */
export function safeFileName(name: string): string {
  const plain = [...name.normalize('NFC').replace(/[\\/:*?"<>|\p{Cc}]/gu, '_')].slice(0, 60).join('');
  const trimmed = plain.replace(/^[.\s]+|[.\s]+$/g, '') || 'Scan';
  return WINDOWS_DEVICE.test(trimmed) ? `_${trimmed}` : trimmed;
}

/** In lower case and without the dot; empty when there is none. */
export const extensionOf = (name: string): string => /\.([^.\\/]+)$/.exec(name)?.[1].toLowerCase() ?? '';

/** Without folders or extension. */
export const stemOf = (path: string): string => path.replace(/^.*[\\/]/, '').replace(/(?<=.)\.[^.]+$/, '');

/** Puts `img2` before `img10`. */
export const naturalOrder: (a: string, b: string) => number = (a, b) => a.localeCompare(b, 'en', { numeric: true });
