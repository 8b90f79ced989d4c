import { BufferAttribute, BufferGeometry, GLSL3, NoBlending, Points, Scene, ShaderMaterial, Sphere } from 'three';
import type { Mask } from '../../../app/editing/mask.ts';
import { type Box, boundsOf, countOf, type PointCloud } from '../../../app/geometry/cloud.ts';
import { subtract } from '../../../app/geometry/vec3.ts';
import { drawingOrder } from './detail.ts';
import { bulkOf, joinBoxes, relativeTo } from './local-frame.ts';
import { SHARED_GLSL, type Shading } from './shading.ts';
import { centreOf } from './view.ts';

export interface PointContent {
  /** A finished cloud is one part. A live cloud gains parts, and only the new ones are sent to the graphics card. */
  parts: PointCloud[];
  /** These three are per point of a cloud in one part. */
  hidden?: Mask;
  selected?: Mask;
  /** Shown through the ramp; NaN where there is none. */
  values?: Float32Array;
  ownColours: boolean;
}

const NO_VALUE = 1e30;

const vertexShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform float spacing;
  uniform bool ownColours, hasValues;
  in vec3 tint;
  in float selected, value;
  flat out vec4 colour, identity;
  void main() {
    vec4 place = modelViewMatrix * vec4(position, 1.0);
    gl_Position = isCut(place.xyz) ? vec4(2.0, 2.0, 2.0, 1.0) : projectionMatrix * place;
    gl_PointSize = clamp(1.7 * spacing * pixelScale / gl_Position.w, 1.5 * pixelRatio, 7.0 * pixelRatio);
    vec3 own = ownColours ? tint : pointColour;
    if (hasValues) own = value < ${NO_VALUE / 10} ? rampColour(value) : inferredColour;
    colour = vec4(mix(own, selectionColour, 0.85 * selected), 1.0);
    identity = vec4((ivec4(gl_VertexID + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
  }
`;

const fragmentShader = /* glsl */ `
  flat in vec4 colour, identity;
  layout(location = 0) out vec4 colourOut;
  layout(location = 1) out vec4 identityOut;
  void main() {
    if (length(gl_PointCoord - 0.5) > 0.56) discard;
    colourOut = colour;
    identityOut = identity;
  }
`;

interface Part {
  cloud: PointCloud;
  object: Points;
  bounds: Box;
  bulk: Box;
  shown: number;
}

/** The cloud on the graphics card. */
export class PointLayer {
  readonly scene = new Scene();
  content: PointContent = { parts: [], ownColours: true };
  private parts: Part[] = [];
  private readonly material: ShaderMaterial;

  constructor(shading: Shading) {
    const own = { spacing: { value: 1 }, ownColours: { value: true }, hasValues: { value: false } };
    this.material = new ShaderMaterial({
      glslVersion: GLSL3,
      blending: NoBlending,
      uniforms: { ...shading.uniforms, ...own },
      vertexShader,
      fragmentShader,
    });
    Object.assign(this.material.defaultAttributeValues, { tint: [0.7, 0.7, 0.7], selected: [0], value: [0] });
  }

  get shown(): number {
    return this.parts.reduce((sum, part) => sum + part.shown, 0);
  }

  get bounds(): Box | undefined {
    return joinBoxes(this.parts.map((part) => part.bounds));
  }

  get bulk(): Box | undefined {
    return joinBoxes(this.parts.map((part) => part.bulk));
  }

  set(content: PointContent): void {
    const before = this.content;
    this.content = content;
    const clouds = content.parts.filter((cloud) => countOf(cloud) > 0);
    for (const part of this.parts) if (!clouds.includes(part.cloud)) this.drop(part);
    this.parts = clouds.map((cloud) => {
      const held = this.parts.find((part) => part.cloud === cloud);
      const part = held ?? this.upload(cloud);
      if (!held || content.hidden !== before.hidden) this.order(part, content.hidden);
      if (!held || content.selected !== before.selected) replace(part, 'selected', content.selected);
      if (!held || content.values !== before.values)
        replace(
          part,
          'value',
          content.values?.map((value) => (Number.isNaN(value) ? NO_VALUE : value)),
        );
      return part;
    });
    const { uniforms } = this.material;
    uniforms.ownColours.value = content.ownColours && clouds.every((cloud) => cloud.colours);
    uniforms.hasValues.value = content.values !== undefined;
    uniforms.spacing.value = spacingIn(this.bulk, this.shown);
  }

  /** Limits drawing to the points between two shares of the whole. */
  drawBetween(from: number, to: number): void {
    for (const { object, shown } of this.parts) {
      const first = Math.floor(from * shown);
      object.geometry.setDrawRange(first, Math.floor(to * shown) - first);
    }
  }

  private upload(cloud: PointCloud): Part {
    const bulk = bulkOf(cloud.positions);
    const origin = centreOf(bulk);
    const geometry = new BufferGeometry();
    geometry.boundingSphere = new Sphere();
    geometry.setAttribute('position', new BufferAttribute(relativeTo(origin, cloud.positions), 3));
    if (cloud.colours) geometry.setAttribute('tint', new BufferAttribute(cloud.colours, 3, true));
    const object = new Points(geometry, this.material);
    object.position.set(...origin);
    object.frustumCulled = false;
    this.scene.add(object);
    return { cloud, object, bulk, bounds: boundsOf(cloud.positions), shown: 0 };
  }

  private order(part: Part, hidden: Mask | undefined): void {
    const order = drawingOrder(countOf(part.cloud), hidden);
    const { geometry } = part.object;
    geometry.setIndex(geometry.index ?? new BufferAttribute(new Uint32Array(countOf(part.cloud)), 1));
    if (geometry.index) geometry.index.set(order).needsUpdate = true;
    part.shown = order.length;
    part.bulk = bulkOf(part.cloud.positions, order);
  }

  private drop({ object }: Part): void {
    object.removeFromParent();
    object.geometry.dispose();
  }
}

/** Writes into the attribute's buffer, because three frees the one of a replaced attribute only with its geometry. */
function replace({ object, cloud }: Part, name: string, values: Uint8Array | Float32Array | undefined): void {
  const held = object.geometry.getAttribute(name) as BufferAttribute | undefined;
  if (held) held.set(values ?? new Uint8Array(countOf(cloud))).needsUpdate = true;
  else if (values) object.geometry.setAttribute(name, new BufferAttribute(values.slice(), 1));
}

/** Takes the surface to be about half that of its box, as a ball's is. */
function spacingIn(box: Box | undefined, count: number): number {
  if (!box) return 1;
  const [x, y, z] = subtract(box.max, box.min);
  return Math.sqrt((x * y + y * z + z * x) / Math.max(1, count));
}
