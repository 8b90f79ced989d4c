import { protocol, type Session } from 'electron';
import { pageFile } from '../station/page-files.ts';

const SCHEME = 'app';
const HOST = 'turnstone';
export const PAGE_URL = `${SCHEME}://${HOST}/`;

/** By protocol and host, because Node gives every app: address the origin "null". */
export function isOurs(address: string | undefined): boolean {
  if (!address || !URL.canParse(address)) return false;
  const url = new URL(address);
  return url.protocol === `${SCHEME}:` && url.host === HOST;
}

/** Must run before the application is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

export function servePage(session: Session): void {
  session.protocol.handle(SCHEME, async ({ url }) => {
    const file = isOurs(url) ? await pageFile(new URL(url).pathname) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response('Not found.', { status: 404 });
  });
}
