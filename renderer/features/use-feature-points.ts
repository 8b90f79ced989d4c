import { useMemo } from 'react';
import { ownersOf } from '../../app/fitting/features/edit-tree.ts';
import type { Feature } from '../../app/fitting/features/feature.ts';
import { gather, indicesWhere } from '../../app/geometry/cloud.ts';
import { sampleIndices } from '../../app/geometry/random.ts';
import type { OpenProject } from '../tools/project.ts';
import { type Overlay, useOverlay } from '../viewport/overlays.ts';

/** Enough to show a face, and few enough to sort without holding up the page. */
const SHOWN_POINTS = 20_000;

/** Stands for the points that no feature explains. */
export const UNEXPLAINED = -1;

/** Shows the points of the feature at `place` in the viewport, and gives each feature's share of the cloud. */
export function useFeaturePoints(
  { edited }: OpenProject,
  tree: Feature[],
  bandMm: number,
  place: number | undefined,
): (place: number) => number {
  const { cloud, kept } = edited;
  const { positions, owners } = useMemo(() => {
    const few = gather(
      cloud.positions,
      3,
      sampleIndices(kept.length, SHOWN_POINTS).map((k) => kept[k]),
    );
    return { positions: few, owners: ownersOf(tree, few, bandMm) };
  }, [cloud, kept, tree, bandMm]);
  useOverlay(
    useMemo((): Overlay | undefined => {
      if (place === undefined) return undefined;
      const points = gather(
        positions,
        3,
        indicesWhere(owners.length, (i) => owners[i] === place),
      );
      return { points, size: 3, onTop: true, tone: place === UNEXPLAINED ? 'danger' : 'accent' };
    }, [positions, owners, place]),
  );
  return (of) => owners.filter((owner) => owner === of).length / owners.length;
}
