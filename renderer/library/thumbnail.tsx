import { Camera, Grip, Zap } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ScanEntry } from '../../app/contract/library.ts';
import { useImageUrl } from '../ui/use-image-url.ts';

const ICONS = { photos: Camera, laser: Zap, cloud: Grip };

export function Thumbnail({ entry }: { entry: ScanEntry }): ReactElement {
  const url = useImageUrl(entry.thumbnail);
  const Icon = ICONS[entry.kind];
  return <span className="thumbnail">{url ? <img src={url} alt="" /> : <Icon strokeWidth={1.4} aria-hidden />}</span>;
}

export function sourceOf({ kind, frames }: ScanEntry): string {
  return { photos: `${frames} photos`, laser: `${frames} laser frames`, cloud: 'Cloud' }[kind];
}
