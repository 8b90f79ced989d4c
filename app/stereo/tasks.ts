import type { AnyTask } from '../parallel/task.ts';
import { readRegion, readThumbnail, readView } from './load-views.ts';
import { confirmPair, matchPair } from './matching/match-views.ts';
import { trackFeatures } from './poses/tracks.ts';
import { previewPair } from './preview-pair.ts';
import { matchPatches } from './surface/patches.ts';
import { markSeen, touchOutlines } from './surface/sight.ts';
import { sampleBlocks, sampleCorners, sampleSupport } from './surface/volume.ts';

export const stereoTasks: AnyTask[] = [
  ...[readThumbnail, readRegion, readView, trackFeatures, matchPair, confirmPair, previewPair],
  ...[sampleCorners, sampleBlocks, sampleSupport, markSeen, touchOutlines, matchPatches],
];
