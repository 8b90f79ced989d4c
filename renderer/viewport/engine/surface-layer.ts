import { BufferAttribute, DoubleSide, Mesh, type Ray, ShaderMaterial, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { add, type Vec3 } from '../../../app/geometry/vec3.ts';
import { type DisplayMesh, geometryOf } from './display-mesh.ts';
import { SHARED_GLSL, type Shading } from './shading.ts';

export interface SurfaceContent {
  mesh: DisplayMesh;
  /** The inside of a solid is drawn as cut material. */
  solid: boolean;
  /** Without it the surface is not drawn, but can still be picked. */
  shaded: boolean;
  zebra: boolean;
  /** Per vertex, shown through the ramp. */
  values?: Float32Array;
  /** Per vertex: 1 where no point was measured. */
  inferred?: Uint8Array;
}

export interface SurfaceHit {
  point: Vec3;
  value?: number;
  inferred: boolean;
}

const vertexShader = /* glsl */ `
  in float value, inferred;
  out vec3 place, facing;
  out float shownValue, unseen;
  void main() {
    place = (modelViewMatrix * vec4(position, 1.0)).xyz;
    facing = normalMatrix * normal;
    shownValue = value;
    unseen = inferred;
    gl_Position = projectionMatrix * vec4(place, 1.0);
  }
`;

const surfaceShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform bool solid, zebra, hasValues;
  in vec3 place, facing;
  in float shownValue, unseen;
  float hatch(float slant) {
    float across = (gl_FragCoord.x + slant * gl_FragCoord.y) / (9.0 * pixelRatio);
    return smoothstep(0.3, 0.42, abs(fract(across) - 0.5));
  }
  void main() {
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing);
    vec3 mirrored = reflect(isOrthographic ? vec3(0.0, 0.0, -1.0) : normalize(place), normal);
    float wave = sin(22.0 * asin(clamp(mirrored.y, -1.0, 1.0)));
    float stripe = smoothstep(-1.0, 1.0, wave / max(fwidth(wave), 1e-4));
    if (isCut(place)) discard;
    float light = lightOn(normal);
    float gloss = pow(max(0.0, dot(mirrored, normalize(vec3(-0.45, 0.6, 0.66)))), 24.0);
    vec3 colour = surfaceColour * light + 0.12 * gloss;
    if (hasValues) colour = rampColour(shownValue) * mix(light, 1.0, 0.35);
    if (unseen > 0.5) colour = inferredColour * mix(light, 1.0, 0.3) * (1.0 - 0.3 * hatch(-1.0));
    if (zebra) colour = mix(vec3(0.07), vec3(0.96), stripe) * mix(light, 1.0, 0.6);
    if (!gl_FrontFacing && !solid) colour *= 0.8;
    if (!gl_FrontFacing && solid && section.xyz != vec3(0.0)) colour = mix(surfaceColour, inkColour, 0.15 + 0.4 * hatch(1.0));
    gl_FragColor = vec4(colour, 1.0);
  }
`;

/** The model on the graphics card. */
export class SurfaceLayer {
  readonly object: Mesh;
  content?: SurfaceContent;
  private tree?: MeshBVH;
  private readonly flags = {
    solid: { value: false },
    zebra: { value: false },
    hasValues: { value: false },
  };

  constructor(shading: Shading) {
    const common = { uniforms: { ...shading.uniforms, ...this.flags }, vertexShader, side: DoubleSide };
    const behindLines = { polygonOffset: true, polygonOffsetFactor: 1.5, polygonOffsetUnits: 2 };
    this.object = new Mesh(undefined, new ShaderMaterial({ ...common, ...behindLines, fragmentShader: surfaceShader }));
    this.object.visible = false;
  }

  set(content: SurfaceContent | undefined): void {
    const before = this.content;
    this.content = content;
    this.object.visible = content?.shaded === true;
    if (!content) return;
    if (content.mesh !== before?.mesh || content.values !== before.values || content.inferred !== before.inferred)
      this.upload(content);
    this.flags.solid.value = content.solid;
    this.flags.zebra.value = content.zebra;
    this.flags.hasValues.value = content.values !== undefined;
  }

  /** The first place along the ray that `isShown`. */
  hit(ray: Ray, isShown: (point: Vec3) => boolean): SurfaceHit | undefined {
    if (!this.content || !this.tree) return undefined;
    const { mesh, values, inferred } = this.content;
    const local = ray.clone();
    local.origin.sub(new Vector3(...mesh.origin));
    for (const { point, face, barycoord } of this.tree
      .raycast(local, DoubleSide)
      .sort((a, b) => a.distance - b.distance)) {
      const world = add(mesh.origin, point.toArray());
      if (!face || !barycoord || !isShown(world)) continue;
      const blend = (of: ArrayLike<number>): number => barycoord.dot(new Vector3(of[face.a], of[face.b], of[face.c]));
      return {
        point: world,
        value: values && blend(values),
        inferred: inferred !== undefined && blend(inferred) > 0.5,
      };
    }
    return undefined;
  }

  private upload({ mesh, values, inferred }: SurfaceContent): void {
    const count = mesh.positions.length / 3;
    const geometry = geometryOf(mesh)
      .setAttribute('normal', new BufferAttribute(mesh.normals, 3))
      .setAttribute('value', new BufferAttribute(values ?? new Float32Array(count), 1))
      .setAttribute('inferred', new BufferAttribute(inferred ?? new Uint8Array(count), 1));
    this.object.geometry.dispose();
    this.object.geometry = geometry;
    this.object.position.set(...mesh.origin);
    this.tree = mesh.tree && MeshBVH.deserialize(mesh.tree, geometry, { setIndex: false });
  }
}
