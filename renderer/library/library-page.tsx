import { FileInput, FolderOpen, ScanLine, SearchX, Sheet } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { ScanEntry } from '../../app/contract/library.ts';
import { measurementsCsv } from '../../app/formats/measurements-csv.ts';
import { showError } from '../station/activity.ts';
import { saveFile } from '../station/files.ts';
import { newScan, openScan } from '../station/session.ts';
import { call, onEvent, useHost } from '../station/station.ts';
import { Button } from '../ui/button.tsx';
import { EmptyState, Section } from '../ui/panel.tsx';
import { CHANGED, type Sorting, sortEntries } from './columns.tsx';
import { chooseClouds, chooseFolder } from './import.ts';
import { ScanTable } from './scan-table.tsx';
import { sourceOf, Thumbnail } from './thumbnail.tsx';

const RECENT_CARDS = 6;

interface Listing {
  entries: ScanEntry[];
  recent: ScanEntry[];
}

function useListing(): Listing | undefined {
  const [listing, setListing] = useState<Listing>();
  useEffect(() => {
    const load = async (): Promise<void> => {
      const [entries, recent] = await Promise.all([call('library.list', {}), call('library.recent', {})]);
      setListing({
        entries,
        recent: recent.flatMap((id) => entries.find((entry) => entry.id === id) ?? []).slice(0, RECENT_CARDS),
      });
    };
    const refresh = (): void => void load().catch(showError);
    refresh();
    return onEvent('library.changed', refresh);
  }, []);
  return listing;
}

function Recent({ entries }: { entries: ScanEntry[] }): ReactElement {
  return (
    <Section title="Recent">
      <div className="recent">
        {entries.map((entry) => (
          <button type="button" key={entry.id} aria-label={`Open ${entry.id}`} onClick={() => openScan(entry.id)}>
            <Thumbnail entry={entry} />
            <strong className="scan-name">{entry.id}</strong>
            <span className="muted">{sourceOf(entry)}</span>
          </button>
        ))}
      </div>
    </Section>
  );
}

function AllScans({ entries }: { entries: ScanEntry[] }): ReactElement {
  const [search, setSearch] = useState('');
  const [sorting, setSorting] = useState<Sorting>({ column: CHANGED, descending: true });
  const words = search.toLowerCase().split(/\s+/);
  const matches = (entry: ScanEntry): boolean =>
    words.every((word) => `${entry.id} ${entry.kind} ${entry.summary?.grade ?? ''}`.toLowerCase().includes(word));
  const shown = sortEntries(entries.filter(matches), sorting);
  const exportCsv = (): void => {
    const csv = measurementsCsv(shown.map(({ id, summary, problem }) => ({ name: id, summary, error: problem })));
    saveFile('measurements.csv', new TextEncoder().encode(csv)).catch(showError);
  };
  const tools = (
    <>
      <input
        type="search"
        className="input search"
        aria-label="Search scans"
        placeholder="Search"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      <Button icon={Sheet} disabled={shown.length === 0} onClick={exportCsv}>
        Export CSV
      </Button>
    </>
  );
  return (
    <Section title={`All scans (${shown.length})`} action={tools}>
      {shown.length > 0 ? (
        <ScanTable entries={shown} sorting={sorting} onSort={setSorting} />
      ) : (
        <EmptyState
          icon={SearchX}
          title="No scan matches"
          text="Search by name, by source (photos, laser, cloud) or by quality."
        />
      )}
    </Section>
  );
}

export function LibraryPage(): ReactElement {
  const listing = useListing();
  const folder = useHost(({ info }) => info?.library);
  return (
    <div className="library">
      <header className="row">
        <div className="grow">
          <h1>Library</h1>
          <p className="muted scan-name">{folder}</p>
        </div>
        <Button icon={FolderOpen} onClick={chooseFolder}>
          Open scan folder
        </Button>
        <Button icon={FileInput} onClick={chooseClouds}>
          Import cloud
        </Button>
        <Button tone="primary" icon={ScanLine} onClick={newScan}>
          New scan
        </Button>
      </header>
      {listing && listing.recent.length > 0 && <Recent entries={listing.recent} />}
      {listing && listing.entries.length > 0 && <AllScans entries={listing.entries} />}
      {listing?.entries.length === 0 && (
        <EmptyState
          icon={ScanLine}
          title="No scans yet"
          text="Press New scan to try the virtual rig, which needs no hardware. Or drop a scan folder, turntable photos or a point cloud anywhere in this window."
        />
      )}
    </div>
  );
}
