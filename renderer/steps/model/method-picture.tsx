import { memo, type ReactElement } from 'react';
import type { MethodId } from '../../../app/fitting/method.ts';
import { cross, dot, normalise, subtract, type Vec3 } from '../../../app/geometry/vec3.ts';
import { axesOf } from '../../viewport/engine/view.ts';
import { METHOD_SHAPES, type Patch } from './method-shapes.ts';

const EYE = axesOf({ azimuth: -68, elevation: 27 });
const LIGHT = normalise([-0.3, -0.6, 0.75]);

const onPage = (point: Vec3): string =>
  `${(25 * dot(point, EYE.right)).toFixed(1)} ${(-25 * dot(point, EYE.up)).toFixed(1)}`;

function tilesOf({
  at,
  grid: [across, along],
  lines,
}: Patch): { depth: number; light: number; face: string; edges: string }[] {
  return Array.from({ length: across * along }, (_, k) => {
    const [i, j] = [k % across, Math.floor(k / across)];
    const corners = [0, 1, 2, 3].map((n) => at((i + (((n + 1) >> 1) & 1)) / across, (j + (n >> 1)) / along));
    const normal = normalise(cross(subtract(corners[2], corners[0]), subtract(corners[3], corners[1])));
    const [a, b, c, d] = corners.map(onPage);
    const [alongU, alongV] = [`M${a}L${b}M${d}L${c}`, `M${a}L${d}M${b}L${c}`];
    return {
      depth: corners.reduce((sum, corner) => sum + dot(corner, EYE.back), 0),
      light: Math.max(0, Math.sign(dot(normal, EYE.back)) * dot(normal, LIGHT)),
      face: `M${a}L${b}L${c}L${d}Z`,
      edges: { u: alongU, v: alongV, both: alongU + alongV, none: '' }[lines ?? 'none'],
    };
  });
}

/** A small shaded drawing of the kind of shape that a method suits, painted from back to front. */
export const MethodPicture = memo(function MethodPicture({ method }: { method: MethodId }): ReactElement {
  const tiles = METHOD_SHAPES[method].flatMap(tilesOf).sort((a, b) => a.depth - b.depth);
  return (
    <svg className="method-picture" viewBox="-32 -32 64 64" aria-hidden="true">
      {tiles.map(({ face, edges, light }) => (
        <g key={face} style={{ color: `color-mix(in srgb, var(--lit) ${Math.round(100 * light)}%, var(--unlit))` }}>
          <path d={face} />
          <path d={edges} />
        </g>
      ))}
      {method === 'auto' && <path className="spark" d="M20-28q1 8 8 9q-7 1-8 9q-1-8-8-9q7-1 8-9" />}
    </svg>
  );
});
