import { readFile } from 'node:fs/promises';
import { extensionOf } from '../../app/formats/file-name.ts';
import { packagePath } from '../../native-bridge/package-path.ts';

const TYPES = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['svg', 'image/svg+xml'],
  ['woff2', 'font/woff2'],
]);

export interface PageFile {
  body: Uint8Array<ArrayBuffer>;
  headers: Record<string, string>;
}

function securityHeaders(connectTo: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self' blob: data:",
    `connect-src ${connectTo}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    'Content-Security-Policy': policy.join('; '),
    // These two let the fitting workers share memory.
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Embedder-Policy': 'require-corp',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cache-Control': 'no-store',
  };
}

/** A file of the window's bundle, for either host. The bundle is flat, so a path is one plain name or nothing. */
export async function pageFile(pathname: string, connectTo = "'none'"): Promise<PageFile | undefined> {
  const name = pathname === '/' ? 'index.html' : /^\/([\w-]+\.\w+)$/.exec(pathname)?.[1];
  const type = name && TYPES.get(extensionOf(name));
  const body = type ? await readFile(packagePath('dist', 'renderer', name)).catch(() => undefined) : undefined;
  return body && type ? { body, headers: { 'Content-Type': type, ...securityHeaders(connectTo) } } : undefined;
}
