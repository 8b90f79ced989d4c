import { countOf, gather, indicesWhere, type PointCloud } from '../geometry/cloud.ts';
import { add, type Plane, scale } from '../geometry/vec3.ts';
import { type Measurements, measureModel } from '../metrology/measure.ts';
import { partOf } from '../parallel/job.ts';
import type { TaskPool } from '../parallel/task.ts';
import type { Quality } from '../quality.ts';
import { assessDeviation, type Deviation, type MissedRegion } from './assess/deviation.ts';
import { fitQuality } from './assess/fit-quality.ts';
import { measureDistances } from './assess/measure-distances.ts';
import { controlPointsOf, largestSurface } from './assess/model-size.ts';
import type { FitContext, FitInput, FitMethod, Fitted, MethodId, Settings } from './method.ts';
import { FIT_METHODS } from './methods.ts';
import type { Model } from './model.ts';
import { checkRequest } from './prepare/check-request.ts';
import { defaultTolerance } from './prepare/noise.ts';
import { type PreparedCloud, prepareCloud, samplePositions } from './prepare/prepare-cloud.ts';
import { translateModel, translatePlane, translatePositions, translateSettings } from './translate.ts';

export interface FitRequest {
  /** `auto` by default. */
  method?: MethodId;
  /** By default it follows the cloud's measured noise. */
  toleranceMm?: number;
  /** The cloud's known uncertainty. Fusing and smoothing hide it from the estimate, which is never taken as less. */
  noiseMm?: number;
  control?: [number, number];
  floor?: Plane;
  base?: Model;
  settings?: Settings;
}

export interface FitReport {
  /** The method that made the model; never `auto`. */
  method: MethodId;
  /** Of the largest face. */
  degrees: [number, number];
  controlPoints: number;
  solid: boolean;
  points: number;
  duplicates: number;
  strays: number;
  noise: number;
  tolerance: number;
  toleranceMet: boolean;
  /** From the inlier points to the model, mm. */
  deviation: { rms: number; max: number };
  /** Where the tolerance does not hold, worst first. */
  missedRegions: MissedRegion[];
  measurements: Measurements;
  quality: Quality;
  notes: string[];
}

export interface FitResult {
  model: Model;
  report: FitReport;
  /** Per point of the cloud as given: its distance from the model, positive outside. */
  distances: Float32Array;
}

function inputFor(method: FitMethod, request: FitRequest, { cloud, origin, noise, sizeMm }: PreparedCloud): FitInput {
  const inward = scale(origin, -1);
  return {
    cloud,
    origin,
    // Methods divide by the noise, and a computed cloud has none.
    noiseMm: Math.max(noise.fineMm, request.noiseMm ?? 0, 1e-9 * sizeMm),
    toleranceMm: request.toleranceMm ?? method.defaultToleranceMm ?? defaultTolerance(noise, sizeMm, request.noiseMm),
    toleranceIsDefault: request.toleranceMm === undefined,
    control: request.control,
    floor: request.floor && translatePlane(request.floor, inward),
    base: request.base && translateModel(request.base, inward),
    settings: translateSettings(request.settings ?? {}, method.settings, inward),
  };
}

/** For every point as given, strays too. Only those that the method has not measured itself are projected. */
async function distancesOf(
  given: PointCloud,
  { places, origin }: PreparedCloud,
  fitted: Fitted,
  pool: TaskPool,
): Promise<Float32Array> {
  const distances = new Float32Array(places.length).fill(NaN);
  for (let i = 0; fitted.distances && i < places.length; i++)
    if (places[i] >= 0) distances[i] = fitted.distances[places[i]];
  const { positions } = given;
  const isPoint = (i: number): boolean =>
    Number.isFinite(positions[3 * i] + positions[3 * i + 1] + positions[3 * i + 2]);
  const unknown = indicesWhere(places.length, (i) => Number.isNaN(distances[i]) && isPoint(i));
  const centred = translatePositions(gather(positions, 3, unknown), scale(origin, -1));
  const measured = await measureDistances(fitted.model.faces, centred, pool);
  for (let k = 0; k < unknown.length; k++) distances[unknown[k]] = measured[k];
  return distances;
}

function deviationOf(
  { cloud, places, origin }: PreparedCloud,
  { scope }: Fitted,
  distances: Float32Array,
  toleranceMm: number,
): Deviation {
  const kept = new Float32Array(countOf(cloud));
  for (let i = 0; i < places.length; i++) if (places[i] >= 0) kept[places[i]] = distances[i];
  const deviation = scope
    ? assessDeviation(gather(cloud.positions, 3, scope), gather(kept, 1, scope), toleranceMm)
    : assessDeviation(cloud.positions, kept, toleranceMm);
  return { ...deviation, missed: deviation.missed.map((region) => ({ ...region, at: add(region.at, origin) })) };
}

/** The front door of all fitting: prepares the cloud, runs the method, and judges its model against every point. */
export async function fitCloud(cloud: PointCloud, request: FitRequest, context: FitContext): Promise<FitResult> {
  const method = checkRequest(request, FIT_METHODS);
  context.progress('Measuring the noise', 0);
  const prepared = prepareCloud(cloud);
  const { origin } = prepared;
  const input = inputFor(method, request, prepared);
  const fitted = await method.fit(input, {
    ...partOf(context, 0.08, 0.88),
    preview: context.preview && ((model) => context.preview?.(translateModel(model, origin))),
  });
  context.progress('Measuring the deviation', 0.88);
  const distances = await distancesOf(cloud, prepared, fitted, context.pool);
  const deviation = deviationOf(prepared, fitted, distances, input.toleranceMm);
  const strays = prepared.strays + deviation.strays;
  context.progress('Measuring the model', 0.95);
  const model = translateModel(fitted.model, origin);
  const { degreeU, degreeV } = largestSurface(model.faces);
  const report: FitReport = {
    method: fitted.method ?? method.id,
    degrees: [degreeU, degreeV],
    controlPoints: controlPointsOf(model),
    solid: model.solid,
    points: countOf(cloud),
    duplicates: prepared.duplicates,
    strays,
    noise: Math.max(prepared.noise.fineMm, request.noiseMm ?? 0),
    tolerance: input.toleranceMm,
    toleranceMet: deviation.toleranceMet,
    deviation: { rms: deviation.rms, max: deviation.max },
    missedRegions: deviation.missed,
    measurements: measureModel(model, translatePositions(samplePositions(input.cloud.positions, 200_000), origin)),
    quality: fitQuality({
      method: method.id,
      deviation,
      toleranceMm: input.toleranceMm,
      noiseMm: input.noiseMm,
      sizeMm: prepared.sizeMm,
      strayShare: strays / countOf(cloud),
      fixedNet: request.control !== undefined,
      flaw: fitted.flaw,
    }),
    notes: fitted.notes,
  };
  return { model, report, distances };
}
