/** Gathers text as UTF-8 in blocks, since a large mesh is longer than one string may be. */
export class TextWriter {
  private readonly blocks: Uint8Array[] = [];
  private lines: string[] = [];

  line(text: string): void {
    if (this.lines.push(text) >= 20_000) this.flush();
  }

  bytes(): Uint8Array {
    this.flush();
    return joinBytes(this.blocks);
  }

  private flush(): void {
    if (this.lines.length > 0) this.blocks.push(new TextEncoder().encode(`${this.lines.join('\n')}\n`));
    this.lines = [];
  }
}

export function joinBytes(blocks: Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(blocks.reduce((size, block) => size + block.length, 0));
  let offset = 0;
  for (const block of blocks) {
    joined.set(block, offset);
    offset += block.length;
  }
  return joined;
}

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** To a nanometre when the value is in millimetres, and never with an exponent. */
export const decimal = (value: number): number => Math.round(value * 1e6) / 1e6;

export const triple = (values: ArrayLike<number>, index: number): string =>
  `${decimal(values[3 * index])} ${decimal(values[3 * index + 1])} ${decimal(values[3 * index + 2])}`;

/** Without the characters that would end a line, or that XML forbids. */
export const oneLine = (name: string): string => name.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu, ' ').trim();

/** For formats that hold only ASCII: accents are dropped and other characters become `_`. */
export const asciiLine = (name: string): string =>
  oneLine(name)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_');

/** As text or an attribute's value in HTML and XML. */
export const escapeMarkup = (text: string): string =>
  oneLine(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
