import { useMemo, useSyncExternalStore } from 'react';
import type { EditedCloud } from '../../app/editing/edited-cloud.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import { addScaled, distance, dot } from '../../app/geometry/vec3.ts';
import { deviationRange, roundUp } from '../../app/metrology/deviation.ts';
import { isOutdated, type OpenModel, useFitRun, useModel } from '../fitting/model.ts';
import { useSession } from '../station/session.ts';
import { useDevices } from '../steps/connect/devices.ts';
import { useProject } from '../tools/project.ts';
import { type Display, useDisplay } from './display.ts';
import type { Disk } from './engine/disk-layer.ts';
import { bulkOf } from './engine/local-frame.ts';
import type { PointContent } from './engine/point-layer.ts';
import { PALETTES } from './engine/shading.ts';
import type { Content } from './engine/stage.ts';
import type { SurfaceContent } from './engine/surface-layer.ts';
import { centreOf } from './engine/view.ts';
import { bandMap, type ColourMap, curvatureMap, deviationMap } from './maps.ts';
import { useSceneOverlays } from './use-scene-overlays.ts';

const EMPTY_DISK: Disk = { centre: [0, 0, 0], normal: [0, 0, 1], radius: 100 };
const NO_PARTS: PointCloud[] = [];

const darkScheme = matchMedia('(prefers-color-scheme: dark)');

function onSchemeChange(changed: () => void): () => void {
  darkScheme.addEventListener('change', changed);
  return () => darkScheme.removeEventListener('change', changed);
}

function diskUnder({ cloud, kept, step: { floor } }: Pick<EditedCloud, 'cloud' | 'kept' | 'step'>): Disk | undefined {
  if (!floor) return undefined;
  const bulk = bulkOf(cloud.positions, kept);
  const radius = roundUp(0.5 * distance(bulk.min, bulk.max)) || 1;
  // A scan's axis is the z axis. An object that is nowhere near it gets the disk under its own middle.
  const middle = centreOf(bulk);
  const onAxis = Math.hypot(middle[0], middle[1]) < 0.5 * radius && floor.normal[2] > 0.999;
  const over = onAxis ? EMPTY_DISK.centre : middle;
  return {
    centre: addScaled(over, floor.normal, floor.distance - dot(floor.normal, over)),
    normal: floor.normal,
    radius,
  };
}

function useColourMap({ colouring, comparison }: Display, model: OpenModel | undefined): ColourMap | undefined {
  const band = useProject(({ project }) => project?.settings.bandMm);
  const deviation = comparison?.deviation ?? model?.deviation;
  return useMemo(() => {
    if (!deviation) return undefined;
    if (colouring === 'band' && band) return bandMap(band);
    if (comparison || colouring === 'deviation' || colouring === 'band')
      return deviationMap(deviationRange(deviation, band), band);
    return colouring === 'curvature' && model ? curvatureMap(model.shown.curvatureRange) : undefined;
  }, [colouring, comparison, deviation, band, model]);
}

function surfaceOf(
  { shown, fit }: OpenModel,
  { layers, colouring }: Display,
  map: ColourMap | undefined,
): SurfaceContent {
  return {
    mesh: shown.display,
    solid: fit.model.solid,
    shaded: layers.shaded,
    zebra: colouring === 'zebra',
    values: map && (map.kind === 'curvature' ? shown.curvature : shown.deviation),
    inferred: layers.inferred && colouring !== 'zebra' ? shown.inferred : undefined,
  };
}

export interface Scene {
  content: Content;
  map?: ColourMap;
  live: boolean;
  /** The rig is an XY stage, so what is scanned does not turn. */
  onStage: boolean;
}

/** What the viewport shows: the growing cloud, the open scan, a fit's preview or the model, as the operator wants it. */
export function useScene(): Scene {
  const liveParts = useSession((session) => session.liveParts);
  const live = liveParts.length > 0;
  const edited = useProject(({ project }) => (live ? undefined : project?.edited));
  const display = useDisplay();
  const { layers, cleaning, marked, comparison, section, orthographic } = display;
  const run = useFitRun();
  const preview = live ? undefined : run?.preview;
  const held = useModel();
  const outdated = useProject(({ project }) => project !== undefined && isOutdated(project));
  const model = live || cleaning || comparison || preview ? undefined : held;
  const map = useColourMap(display, model);
  const palette = PALETTES[useSyncExternalStore(onSchemeChange, () => darkScheme.matches) ? 'dark' : 'light'];
  const overlays = useSceneOverlays(model, layers);

  const values = map && map.kind !== 'curvature' ? (comparison ?? model)?.pointDistances : undefined;
  const points = useMemo((): PointContent => {
    const { ownColours } = layers;
    if (!edited) return { parts: live ? liveParts : NO_PARTS, ownColours };
    return { parts: [edited.cloud], hidden: edited.removed, selected: marked ?? edited.selected, values, ownColours };
  }, [edited, live, liveParts, marked, values, layers]);
  const onStage = useDevices(({ settings }) => settings?.layout === 'stage');
  const disk = useMemo(() => {
    if (edited) return diskUnder(edited);
    return onStage ? undefined : EMPTY_DISK;
  }, [edited, onStage]);

  const content = useMemo((): Content => {
    const surface = preview
      ? { mesh: preview, solid: false, shaded: true, zebra: false }
      : model && surfaceOf(model, display, map);
    const showPoints = layers.points || !surface || (outdated && !preview);
    return {
      points,
      showPoints,
      surface,
      ramp: map,
      disk: layers.disk ? disk : undefined,
      overlays,
      section,
      orthographic,
      palette,
    };
  }, [preview, model, outdated, display, map, layers, points, disk, overlays, section, orthographic, palette]);
  return { content, map, live, onStage };
}
