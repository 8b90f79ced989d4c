import { escapeMarkup } from '../formats/write/text.ts';
import type { Row } from '../metrology/readout.ts';
import { VERSION } from '../version.ts';

/** HTML that is safe to insert. Any plain string is text, and is escaped on its way in. */
export interface Markup {
  markup: string;
}

type Insert = string | Markup | Insert[] | undefined | false;

function render(insert: Insert): string {
  if (Array.isArray(insert)) return insert.map(render).join('\n');
  if (typeof insert === 'string') return escapeMarkup(insert);
  return insert ? insert.markup : '';
}

export const html = (parts: TemplateStringsArray, ...inserts: Insert[]): Markup => ({
  markup: parts.map((part, i) => part + render(inserts[i])).join(''),
});

export const section = (title: string, ...contents: Insert[]): Markup =>
  html`<section><h2>${title}</h2>${contents}</section>`;

export const table = (rows: Row[]): Markup =>
  html`<table>${rows.map(({ label, value }) => html`<tr><th scope="row">${label}</th><td>${value}</td></tr>`)}</table>`;

export const list = (lines: string[]): Insert =>
  lines.length > 0 && html`<ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>`;

/** Few enough to pass as arguments. */
const BLOCK = 8192;

export function figure(png: Uint8Array, caption: string, description: string): Markup {
  let binary = '';
  for (let at = 0; at < png.length; at += BLOCK) binary += String.fromCharCode(...png.subarray(at, at + BLOCK));
  const data = { markup: btoa(binary) };
  return html`<figure><img alt="${description}" src="data:image/png;base64,${data}"><figcaption>${caption}</figcaption></figure>`;
}

const STYLE = `
:root { color-scheme: light dark; --ink: #1c222b; --soft: #59626f; --line: #dce0e6; --panel: #e9ecf0; --page: #fff; --good: #14693a; --fair: #8a5a00; --poor: #b3261e; }
@media screen and (prefers-color-scheme: dark) { :root { --ink: #e6e9ee; --soft: #a0a9b6; --line: #333a45; --panel: #20252d; --page: #15181d; --good: #6fd398; --fair: #f0bd55; --poor: #ff8d84; } }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
main { max-width: 1040px; margin: auto; padding: 32px 24px 48px; }
h1 { margin: 0; font-size: 28px; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 32px 0 10px; font-size: 17px; }
header p, figcaption, .note { margin: 4px 0; color: var(--soft); font-size: 13px; }
section { break-inside: avoid; }
.verdict { margin: 16px 0 0; padding: 10px 14px; border-left: 4px solid; background: var(--panel); font-weight: 600; }
.good { color: var(--good); } .fair { color: var(--fair); } .poor { color: var(--poor); }
.views, .columns { display: grid; gap: 0 12px; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); }
.columns { gap: 0 40px; grid-template-columns: repeat(auto-fit, minmax(300px, 1fr)); align-items: start; }
figure { margin: 0 0 12px; text-align: center; }
img { display: block; width: 100%; border-radius: 6px; background: var(--panel); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 0; border-bottom: 1px solid var(--line); vertical-align: top; }
th { padding-right: 16px; color: var(--soft); font-weight: 400; text-align: left; white-space: nowrap; }
td { text-align: right; overflow-wrap: anywhere; }
ul { margin: 10px 0; padding-left: 20px; }
svg text { fill: var(--soft); font-size: 14px; text-anchor: middle; }
.bar { stroke: var(--soft); stroke-width: .6; } .limit { stroke: var(--ink); stroke-width: 1.5; stroke-dasharray: 5 4; }
`;

/** One file that needs no other, and may load or run nothing. */
export function page(title: string, kind: string, ...contents: Insert[]): Uint8Array {
  const written = `${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const { markup } = html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title><style>${{ markup: STYLE }}</style></head>
<body><main><header><h1>${title}</h1><p>${kind} · Turnstone ${VERSION} · ${written}</p></header>
${contents}
</main></body></html>
`;
  return new TextEncoder().encode(markup);
}
