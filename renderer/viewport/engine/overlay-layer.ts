import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  type Material,
  Mesh,
  type Object3D,
  Points,
  ShaderMaterial,
  Plane as ThreePlane,
  Vector3,
} from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import { type Box, boundsOf } from '../../../app/geometry/cloud.ts';
import type { Plane, Vec3 } from '../../../app/geometry/vec3.ts';
import type { Overlay } from '../overlays.ts';
import { geometryOf } from './display-mesh.ts';
import { joinBoxes, relativeTo } from './local-frame.ts';
import { type Palette, SHARED_GLSL, type Shading } from './shading.ts';
import { centreOf } from './view.ts';

/** Beyond this many segments, lines are drawn one pixel wide, which costs far less. */
const MOST_WIDE_SEGMENTS = 30_000;

type Drawn = Object3D & { geometry: BufferGeometry; material: Material };

const vertexShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform float size;
  uniform bool behind;
  out vec3 place;
  void main() {
    place = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(place, 1.0);
    if (behind) gl_Position.z = 0.99999 * gl_Position.w;
    gl_PointSize = size * pixelRatio;
  }
`;

const dotShader = /* glsl */ `
  uniform vec3 colour;
  uniform float size;
  void main() {
    float radius = 2.0 * length(gl_PointCoord - 0.5);
    if (radius > 1.0 && size > 2.5) discard;
    gl_FragColor = vec4(size > 7.0 && radius > 0.68 ? vec3(1.0) : colour, 1.0);
  }
`;

const sheetShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform vec3 colour;
  in vec3 place;
  void main() { gl_FragColor = vec4(colour * lightOn(normalize(cross(dFdx(place), dFdy(place)))), 0.22); }
`;

function segmentsOf(lines: ArrayLike<number>[], origin: Vec3): Float32Array {
  const segments = new Float32Array(lines.reduce((sum, line) => sum + 2 * Math.max(0, line.length - 3), 0));
  let at = 0;
  for (const line of lines) {
    const local = relativeTo(origin, line);
    for (let i = 0; i + 6 <= local.length; i += 3, at += 6) segments.set(local.subarray(i, i + 6), at);
  }
  return segments;
}

const geometryAt = (positions: Float32Array): BufferGeometry =>
  new BufferGeometry().setAttribute('position', new BufferAttribute(positions, 3));

function drawLines(segments: Float32Array, color: string, linewidth: number): Drawn {
  if (segments.length > 6 * MOST_WIDE_SEGMENTS)
    return new LineSegments(geometryAt(segments), new LineBasicMaterial({ color }));
  return new LineSegments2(new LineSegmentsGeometry().setPositions(segments), new LineMaterial({ color, linewidth }));
}

/** Lines, dots and translucent sheets over the scene. */
export class OverlayLayer {
  readonly group = new Group();
  private readonly held = new Map<Overlay, { objects: Drawn[]; bounds?: Box }>();
  private readonly clipping: ThreePlane[] = [];
  private palette?: Palette;

  constructor(private readonly shading: Shading) {}

  get bounds(): Box | undefined {
    return joinBoxes([...this.held.values()].map(({ bounds }) => bounds));
  }

  set(overlays: Overlay[], palette: Palette, section: Plane | undefined): void {
    const cut = section && new ThreePlane(new Vector3(...section.normal).negate(), section.distance);
    this.clipping.splice(0, 1, ...(cut ? [cut] : []));
    for (const [overlay, { objects }] of this.held) {
      if (palette === this.palette && overlays.includes(overlay)) continue;
      for (const object of objects) {
        object.removeFromParent();
        object.geometry.dispose();
        object.material.dispose();
      }
      this.held.delete(overlay);
    }
    this.palette = palette;
    for (const overlay of overlays) if (!this.held.has(overlay)) this.add(overlay, palette[overlay.tone ?? 'accent']);
  }

  private add(overlay: Overlay, colour: string): void {
    const { lines = [], points = [], mesh, size, onTop, behind = false, sectioned } = overlay;
    const bounds = joinBoxes([...lines, points, mesh?.positions ?? []].filter((flat) => flat.length > 0).map(boundsOf));
    const origin: Vec3 = bounds ? centreOf(bounds) : [0, 0, 0];
    const dotSize = size ?? (points.length > 300 ? 3 : 10);
    const uniforms = {
      ...this.shading.uniforms,
      colour: { value: new Color(colour) },
      size: { value: dotSize },
      behind: { value: behind },
    };
    const objects: Drawn[] = [];
    if (mesh) {
      const geometry = geometryOf({ positions: relativeTo(origin, mesh.positions), triangles: mesh.triangles });
      const style = { side: DoubleSide, depthWrite: false, fragmentShader: sheetShader };
      objects.push(new Mesh(geometry, new ShaderMaterial({ ...style, uniforms, vertexShader })));
    }
    if (lines.length > 0) objects.push(drawLines(segmentsOf(lines, origin), colour, size ?? 2));
    if (points.length > 0) {
      const material = new ShaderMaterial({ uniforms, vertexShader, fragmentShader: dotShader });
      objects.push(new Points(geometryAt(relativeTo(origin, points)), material));
    }
    for (const [order, object] of objects.entries()) {
      object.position.set(...origin);
      object.renderOrder = order + (onTop ? 10 : 1);
      Object.assign(object.material, {
        transparent: true,
        depthTest: !onTop,
        clippingPlanes: sectioned ? this.clipping : null,
      });
      this.group.add(object);
    }
    this.held.set(overlay, { objects, bounds });
  }
}
