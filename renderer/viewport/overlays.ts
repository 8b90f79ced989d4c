import { useEffect, useId } from 'react';
import { create } from 'zustand';
import type { Mesh } from '../../app/geometry/mesh.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';

export type Tone = 'accent' | 'neutral' | 'warning' | 'danger';

/** Something to draw over the cloud and the model, in their frame, mm. */
export interface Overlay {
  /** Polylines of flat xyz. */
  lines?: ArrayLike<number>[];
  /** Flat xyz, drawn as dots. */
  points?: ArrayLike<number>;
  /** Drawn translucent. */
  mesh?: Mesh;
  labels?: { at: Vec3; text: string }[];
  /** `accent` by default. */
  tone?: Tone;
  /** Of the lines and dots, in pixels. */
  size?: number;
  /** Shows through whatever is in front of it. */
  onTop?: boolean;
  /** Its mesh shows only where nothing else is drawn. */
  behind?: boolean;
  /** Its lines are cut away by the section plane, as the model is. */
  sectioned?: boolean;
}

export const useOverlays = create<Record<string, Overlay>>(() => ({}));

/** Shows, replaces or (with undefined) removes the overlay of this name. */
export function showOverlay(name: string, overlay: Overlay | undefined): void {
  useOverlays.setState(({ [name]: _old, ...others }) => (overlay ? { ...others, [name]: overlay } : others), true);
}

/** Shows an overlay while the component is mounted. Memoise it: each new object is sent to the graphics card. */
export function useOverlay(overlay: Overlay | undefined): void {
  const name = useId();
  useEffect(() => {
    showOverlay(name, overlay);
    return () => showOverlay(name, undefined);
  }, [name, overlay]);
}
