import { type Session, systemPreferences } from 'electron';
import { isOurs } from './app-origin.ts';

const systemAllowsCamera = async (): Promise<boolean> =>
  process.platform !== 'darwin' || systemPreferences.askForMediaAccess('camera');

/** Our page may use a camera. Nothing else is granted, and nothing reaches the network. */
export function restrictSession(session: Session): void {
  session.setPermissionCheckHandler(
    (_contents, permission, origin, details) =>
      permission === 'media' && details.mediaType === 'video' && isOurs(origin),
  );
  session.setPermissionRequestHandler((_contents, permission, grant, details) => {
    const types = ('mediaTypes' in details && details.mediaTypes) || [];
    const cameraOnly = permission === 'media' && types.length > 0 && types.every((type) => type === 'video');
    if (cameraOnly && isOurs(details.requestingUrl)) systemAllowsCamera().then(grant, () => grant(false));
    else grant(false);
  });
  session.webRequest.onBeforeRequest(({ url }, decide) =>
    decide({ cancel: !isOurs(url) && !/^(blob|data|devtools):/.test(url) }),
  );
  // The spelling checker downloads its dictionaries.
  session.setSpellCheckerEnabled(false);
}
