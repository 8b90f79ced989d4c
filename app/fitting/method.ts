import type { PointCloud } from '../geometry/cloud.ts';
import type { Plane, Vec3 } from '../geometry/vec3.ts';
import type { Face } from '../nurbs/types.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Feature } from './features/feature.ts';
import type { Model } from './model.ts';

export type MethodId =
  | 'auto'
  | 'sections'
  | 'spherical'
  | 'cylindrical'
  | 'surface'
  | 'coons'
  | 'extrude'
  | 'revolve'
  | 'sweep'
  | 'features';

/** A method's own setting. The window draws its field, and the command line takes it as `--set key=value`. */
export type SettingSpec = { key: string; label: string; help: string } & (
  | { kind: 'number'; min?: number; max?: number; whole?: boolean; unit?: 'mm' | '°' }
  | { kind: 'numbers'; unit?: 'mm' | '°' }
  | { kind: 'choice'; choices: string[] }
  | { kind: 'flag' }
  /** Picked in the viewport; `x,y,z;x,y,z` on the command line. */
  | { kind: 'points'; least: number; most: number }
);

/** By key. A setting that is absent is found automatically. */
export type Settings = Record<string, number | number[] | string | boolean | Vec3[] | undefined>;

/** A cloud as a method gets it: near the origin, without duplicates or far strays, and measured. */
export interface FitInput {
  cloud: PointCloud;
  /** What was subtracted from the cloud. The floor, the base and picked points have moved with it. */
  origin?: Vec3;
  noiseMm: number;
  /** The RMS distance of inlier points to reach, overall and in every region. */
  toleranceMm: number;
  /** Whether nobody asked for this tolerance, so that it is not worth a very heavy model. */
  toleranceIsDefault?: boolean;
  /** A fixed control net, in place of refining to the tolerance. */
  control?: [number, number];
  /** The disk that the object stood on, its normal up. The unseen underside is closed, and never below this. */
  floor?: Plane;
  /** An earlier model to update from these points. */
  base?: Model;
  settings: Settings;
}

/** The Booleans that only the station's CAD kernel can do. */
export interface SolidKernel {
  combine(features: Feature[]): Promise<Face[]>;
}

/** Its preview is the model so far. */
export interface FitContext extends JobContext<Model> {
  solids?: SolidKernel;
}

export interface Fitted {
  model: Model;
  /** What was recognised, chosen or inferred, a sentence each. */
  notes: string[];
  /** A sentence on what is wrong with the model that its distance from the points does not show. */
  flaw?: string;
  /** From `auto`: the method that it took. */
  method?: MethodId;
  /** Per input point, from a method that knows them already: signed distances, or NaN where it does not. */
  distances?: Float32Array;
  /** The input points that the model is meant to hold, where the operator has marked out a part of the cloud. */
  scope?: Uint32Array;
}

export interface FitMethod {
  id: MethodId;
  title: string;
  /** One sentence for the method's card: what it suits. */
  summary: string;
  /** For a method whose paper sets one. Otherwise the default follows the noise. */
  defaultToleranceMm?: number;
  settings: SettingSpec[];
  /** A poor fit is a result. Throws an InputError only when the method can make nothing valid of this cloud. */
  fit(input: FitInput, context: FitContext): Promise<Fitted>;
}
