import './shell.css';
import { type ReactElement, useEffect } from 'react';
import { Importer } from '../library/importer.tsx';
import { LibraryPage } from '../library/library-page.tsx';
import { useSession } from '../station/session.ts';
import { useStationEvent } from '../station/station.ts';
import { DeviceBar } from '../steps/connect/device-bar.tsx';
import { Viewport } from '../viewport/viewport.tsx';
import { ErrorBoundary } from './error-boundary.tsx';
import { HelpButton } from './help-sheet.tsx';
import { Rail } from './rail.tsx';
import { handleKey, handleMenu } from './shortcuts.ts';
import { Stage } from './stage.tsx';
import { StatusBar, Toasts } from './status-bar.tsx';
import { STEPS } from './steps.ts';

function TopBar(): ReactElement {
  const name = useSession(({ scan }) => scan?.id);
  useEffect(() => {
    document.title = name ? `${name} · Turnstone` : 'Turnstone';
  }, [name]);
  return (
    <header className="top-bar">
      <img src="/icon.svg" alt="" width={24} height={24} />
      <strong>Turnstone</strong>
      <span className="open-scan grow">{name}</span>
      <DeviceBar />
      <HelpButton />
    </header>
  );
}

function Page(): ReactElement {
  const step = useSession(({ page }) => STEPS.find(({ id }) => id === page));
  if (!step) {
    return (
      <main>
        <ErrorBoundary>
          <LibraryPage />
        </ErrorBoundary>
      </main>
    );
  }
  return (
    <main className="workbench">
      <ErrorBoundary key={step.id}>
        <step.Panel />
      </ErrorBoundary>
      <Stage>
        <ErrorBoundary>
          <Viewport />
        </ErrorBoundary>
      </Stage>
    </main>
  );
}

export function Shell(): ReactElement {
  useStationEvent('host.menu', handleMenu);
  useEffect(() => {
    window.addEventListener('keydown', handleKey);
    return () => window.removeEventListener('keydown', handleKey);
  }, []);
  return (
    <div className="shell">
      <TopBar />
      <Rail />
      <Page />
      <StatusBar />
      <Toasts />
      <Importer />
    </div>
  );
}
