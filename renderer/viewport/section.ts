import type { Box } from '../../app/geometry/cloud.ts';
import type { Mesh } from '../../app/geometry/mesh.ts';
import { dot, type Plane, type Vec3 } from '../../app/geometry/vec3.ts';
import { measureSection, type Section } from '../../app/metrology/section.ts';
import { useModel } from '../fitting/model.ts';
import { useProject } from '../tools/project.ts';
import { useDisplay } from './display.ts';
import { centreOf } from './engine/view.ts';

/** The least and greatest `normal · x` in a box. */
export function extentAlong({ min, max }: Box, normal: Vec3): [number, number] {
  const corner = (side: number): Vec3 => normal.map((part, axis) => (side * part > 0 ? max : min)[axis]) as Vec3;
  return [dot(normal, corner(-1)), dot(normal, corner(1))];
}

/** A power of ten that gives a slider some hundreds of stops. */
export const sliderStep = (min: number, max: number): number => 10 ** Math.floor(Math.log10((max - min || 1) / 200));

export function roundWithin(value: number, min: number, max: number): number {
  const step = sliderStep(min, max);
  return step * Math.round(value / step);
}

export const planeThroughMiddle = (box: Box, normal: Vec3): Plane => ({
  normal,
  distance: roundWithin(dot(normal, centreOf(box)), ...extentAlong(box, normal)),
});

export function showSection(shown: boolean): void {
  const bounds = useProject.getState().project?.edited.bounds;
  useDisplay.setState(({ section }) => ({
    section: shown && bounds ? (section ?? planeThroughMiddle(bounds, [0, 0, 1])) : undefined,
  }));
}

useProject.subscribe(({ project }, before) => {
  if (project?.edited.cloud !== before.project?.edited.cloud) showSection(false);
});

let last: { mesh: Mesh; plane: Plane; cut: Section } | undefined;

/** The model's cut by the section plane, worked out once for all who show it. */
export function useSectionCut(): Section | undefined {
  const mesh = useModel()?.shown.mesh;
  const plane = useDisplay(({ section }) => section);
  if (!mesh || !plane) return undefined;
  if (last?.mesh !== mesh || last.plane !== plane) last = { mesh, plane, cut: measureSection(mesh, plane) };
  return last.cut;
}
