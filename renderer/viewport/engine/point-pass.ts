import {
  type Camera,
  DepthTexture,
  Matrix4,
  Mesh,
  NearestFilter,
  PlaneGeometry,
  ShaderMaterial,
  type WebGLRenderer,
  WebGLRenderTarget,
} from 'three';
import type { PointLayer } from './point-layer.ts';
import { SHARED_GLSL, type Shading } from './shading.ts';

/** Eye-dome lighting (Boucheny, 2009): a point darkens as its neighbours stand in front of it. It needs no normals. */
const fragmentShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform sampler2D colours, depths;
  uniform mat4 viewFromClip;
  /** The distance from the eye, and the size of a pixel there. */
  vec2 unproject(float depth) {
    vec4 place = viewFromClip * vec4(0.0, 0.0, 2.0 * depth - 1.0, 1.0);
    return vec2(-place.z, 1.0 / pixelScale) / place.w;
  }
  void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(depths, pixel, 0).r;
    if (depth == 1.0) discard;
    vec2 here = unproject(depth);
    float shade = 0.0;
    for (int i = 0; i < 8; i++) {
      float reach = (i % 2 == 0 ? 1.5 : 3.5) * pixelRatio;
      float angle = 0.7853982 * float(i);
      float other = texelFetch(depths, pixel + ivec2(round(reach * vec2(cos(angle), sin(angle)))), 0).r;
      float slope = other == 1.0 ? 0.5 : (here.x - unproject(other).x) / (reach * here.y);
      // A point far in front leaves a faint halo, not a blot.
      shade += (slope > 12.0 ? 0.8 : clamp(slope, 0.0, 3.0)) * (1.0 + 0.5 * sin(angle - 0.6));
    }
    gl_FragColor = vec4(texelFetch(colours, pixel, 0).rgb * (0.36 + 0.7 * exp(-0.16 * shade)), 1.0);
    gl_FragDepth = depth;
  }
`;

/**
 * Points are drawn into a picture of their own, a budget at a time, so that a large cloud turns as a sample and fills
 * in at rest. `screen` lights that picture and merges it into the main scene by depth.
 */
export class PointPass {
  readonly screen: Mesh<PlaneGeometry, ShaderMaterial>;
  /** The share of the cloud that is in the picture. */
  drawn = 0;
  private readonly target = new WebGLRenderTarget(1, 1, {
    count: 2,
    depthTexture: new DepthTexture(1, 1),
    minFilter: NearestFilter,
    magFilter: NearestFilter,
  });

  constructor(
    private readonly renderer: WebGLRenderer,
    private readonly layer: PointLayer,
    shading: Shading,
  ) {
    const own = {
      colours: { value: this.target.textures[0] },
      depths: { value: this.target.depthTexture },
      viewFromClip: { value: new Matrix4() },
    };
    const vertexShader = 'void main() { gl_Position = vec4(position.xy, 0.0, 1.0); }';
    const material = new ShaderMaterial({ uniforms: { ...shading.uniforms, ...own }, vertexShader, fragmentShader });
    this.screen = new Mesh(new PlaneGeometry(2, 2), material);
    this.screen.frustumCulled = false;
  }

  drawMore(camera: Camera, budget: number): void {
    const { renderer, layer, target } = this;
    const upTo = Math.min(1, this.drawn + budget / layer.shown);
    target.setSize(renderer.domElement.width, renderer.domElement.height);
    renderer.setRenderTarget(target);
    renderer.autoClear = this.drawn === 0;
    layer.drawBetween(this.drawn, upTo);
    renderer.render(layer.scene, camera);
    renderer.autoClear = true;
    renderer.setRenderTarget(null);
    this.screen.material.uniforms.viewFromClip.value.copy(camera.projectionMatrixInverse);
    this.drawn = upTo;
  }

  /** The points seen within `reach` of a place, nearest to it first. In device pixels from the top left. */
  pointsNear(x: number, y: number, reach: number): number[] {
    const { width, height } = this.target;
    const side = 2 * reach + 1;
    if (this.drawn === 0 || width < side || height < side) return [];
    const left = Math.max(0, Math.min(width - side, x - reach));
    const bottom = Math.max(0, Math.min(height - side, height - 1 - y - reach));
    const bytes = new Uint8Array(4 * side * side);
    this.renderer.readRenderTargetPixels(this.target, left, bottom, side, side, bytes, undefined, 1);
    return Array.from(new Uint32Array(bytes.buffer), (identity, at) => ({
      index: identity - 1,
      away: Math.hypot(left + (at % side) - x, bottom + Math.floor(at / side) - (height - 1 - y)),
    }))
      .filter(({ index, away }) => index >= 0 && away <= reach)
      .sort((a, b) => a.away - b.away)
      .map(({ index }) => index);
  }
}
