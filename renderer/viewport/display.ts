import { create } from 'zustand';
import type { Mask } from '../../app/editing/mask.ts';
import type { Plane } from '../../app/geometry/vec3.ts';
import type { Deviation } from '../../app/metrology/deviation.ts';

export type Colouring = 'deviation' | 'band' | 'plain' | 'zebra' | 'curvature';

export interface Layers {
  /** With a model. A cloud alone is always shown. */
  points: boolean;
  shaded: boolean;
  wireframe: boolean;
  net: boolean;
  curves: boolean;
  inferred: boolean;
  disk: boolean;
  ownColours: boolean;
}

/** How the viewport draws. The operator sets the first four; the tools and steps set the rest. */
export interface Display {
  layers: Layers;
  colouring: Colouring;
  orthographic: boolean;
  /** What lies on the side of its normal is cut away. */
  section?: Plane;
  /** The cloud is being cleaned, so the model steps aside. */
  cleaning: boolean;
  /** A tool draws with the left button. */
  drawing: boolean;
  /** Marked in place of the selection: the points that a tool would remove. */
  marked?: Mask;
  /** Shown in place of the model: per point, its distance from another reference. */
  comparison?: { pointDistances: Float32Array; deviation: Deviation };
}

export const useDisplay = create<Display>(() => ({
  layers: {
    points: false,
    shaded: true,
    wireframe: false,
    net: false,
    curves: false,
    inferred: true,
    disk: true,
    ownColours: true,
  },
  colouring: 'deviation',
  orthographic: false,
  cleaning: false,
  drawing: false,
}));

export const setLayer = (name: keyof Layers, shown: boolean): void =>
  useDisplay.setState(({ layers }) => ({ layers: { ...layers, [name]: shown } }));
