import { useMemo } from 'react';
import type { OpenModel } from '../fitting/model.ts';
import type { ShownModel } from '../fitting/show-model.ts';
import type { Layers } from './display.ts';
import { type Overlay, useOverlays } from './overlays.ts';
import { useSectionCut } from './section.ts';

function linesOf({
  edges,
  isolines,
  net,
  curves,
}: ShownModel): Record<'edges' | 'isolines' | 'net' | 'curves', Overlay> {
  return {
    edges: { lines: edges, tone: 'neutral', size: 1.4, sectioned: true },
    isolines: { lines: isolines, tone: 'neutral', size: 1, sectioned: true },
    net: { lines: net, tone: 'warning', size: 1.2, sectioned: true },
    curves: { lines: curves, sectioned: true },
  };
}

function outlineOf(segments: Float64Array): Overlay {
  const lines = Array.from({ length: segments.length / 6 }, (_, i) => segments.subarray(6 * i, 6 * i + 6));
  return { lines, size: 2.5, onTop: true };
}

/** The model's own lines, and those that the steps and tools have asked for. */
export function useSceneOverlays(model: OpenModel | undefined, { wireframe, net, curves }: Layers): Overlay[] {
  const others = useOverlays();
  const cut = useSectionCut();
  const own = useMemo(() => model && linesOf(model.shown), [model]);
  const outline = useMemo(() => cut && outlineOf(cut.segments), [cut]);
  // A single closed surface has only a seam, which is no edge of the object.
  const edges = wireframe || !model?.fit.model.solid || model.fit.model.faces.length > 1;
  return useMemo(() => {
    const wanted = own
      ? [edges && own.edges, wireframe && own.isolines, net && own.net, curves && own.curves, outline]
      : [];
    return [...wanted.flatMap((overlay) => overlay || []), ...Object.values(others)];
  }, [own, edges, wireframe, net, curves, outline, others]);
}
