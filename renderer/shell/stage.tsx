import type { ReactElement, ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { create } from 'zustand';

const useLayer = create<{ layer: HTMLElement | null }>(() => ({ layer: null }));
const setLayer = (layer: HTMLElement | null): void => useLayer.setState({ layer });

/** The large area beside a step's panel. Its children stay mounted across steps; `OnStage` draws over them. */
export function Stage({ children }: { children: ReactNode }): ReactElement {
  const covered = useCovers((state) => state.count > 0);
  return (
    <div className="stage">
      <div className="stage-base" inert={covered}>
        {children}
      </div>
      <div className="stage-layer" ref={setLayer} />
    </div>
  );
}

const useCovers = create<{ count: number }>(() => ({ count: 0 }));

function countCover(): () => void {
  useCovers.setState(({ count }) => ({ count: count + 1 }));
  return () => useCovers.setState(({ count }) => ({ count: count - 1 }));
}

/** From a step: shows its children over the viewport, or with `cover` in place of it, as for a live camera view. */
export function OnStage({ cover, children }: { cover?: boolean; children: ReactNode }): ReactNode {
  const { layer } = useLayer();
  const content = cover ? (
    <div className="stage-cover" ref={countCover}>
      {children}
    </div>
  ) : (
    children
  );
  return layer && createPortal(content, layer);
}
