import { create } from 'zustand';
import type { Vec3 } from '../../app/geometry/vec3.ts';

export interface PickOptions {
  /** Shown over the viewport, such as "Click the two ends of the axis". */
  prompt: string;
  /** With this many points, the operator may finish. 1 by default. */
  least?: number;
  /** With this many, picking ends by itself. `least` by default. */
  most?: number;
  signal?: AbortSignal;
}

export interface Picking {
  prompt: string;
  least: number;
  most: number;
  points: Vec3[];
  end(points: Vec3[] | undefined): void;
}

export const usePicking = create<{ picking?: Picking }>(() => ({}));

/** Lets the operator click points on the cloud or the model. Gives undefined if they give up, or another pick starts. */
export function pickPoints({ prompt, least = 1, most = least, signal }: PickOptions): Promise<Vec3[] | undefined> {
  cancelPicking();
  return new Promise((resolve) => {
    const end = (points: Vec3[] | undefined): void => {
      signal?.removeEventListener('abort', cancelPicking);
      usePicking.setState({ picking: undefined });
      resolve(points);
    };
    signal?.addEventListener('abort', cancelPicking);
    usePicking.setState({ picking: { prompt, least, most, points: [], end } });
  });
}

export function cancelPicking(): void {
  usePicking.getState().picking?.end(undefined);
}

export function addPick(point: Vec3): void {
  const { picking } = usePicking.getState();
  if (!picking) return;
  const points = [...picking.points, point];
  if (points.length >= picking.most) picking.end(points);
  else usePicking.setState({ picking: { ...picking, points } });
}
