import { DoubleSide, Mesh, PlaneGeometry, ShaderMaterial, Vector3 } from 'three';
import { type Box, boundsOf } from '../../../app/geometry/cloud.ts';
import type { Vec3 } from '../../../app/geometry/vec3.ts';
import { SHARED_GLSL, type Shading } from './shading.ts';
import { roundStep } from './view.ts';

export interface Disk {
  centre: Vec3;
  normal: Vec3;
  radius: number;
}

const vertexShader = /* glsl */ `
  out vec2 onDisk;
  void main() {
    onDisk = position.xy;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }
`;

/** Rings at a round step, a spoke every 30° and a tick every 5°, each one pixel wide at any zoom. */
const fragmentShader = /* glsl */ `
  ${SHARED_GLSL}
  uniform float ringStep;
  in vec2 onDisk;
  float line(float away) { return 1.0 - smoothstep(0.0, pixelRatio, abs(away)); }
  void main() {
    float radius = length(onDisk);
    vec2 outward = onDisk / max(radius, 1e-6);
    vec2 along = vec2(-outward.y, outward.x);
    float ringPixel = length(vec2(dot(dFdx(onDisk), outward), dot(dFdy(onDisk), outward))) + 1e-9;
    float spokePixel = length(vec2(dot(dFdx(onDisk), along), dot(dFdy(onDisk), along))) + 1e-9;
    float degree = degrees(atan(onDisk.y, onDisk.x + 1e-9));
    float rings = line((radius - ringStep * round(radius / ringStep)) / ringPixel);
    float spokes = line(radius * radians(degree - 30.0 * round(degree / 30.0)) / spokePixel) * step(ringStep, radius);
    float ticks = line(radius * radians(degree - 5.0 * round(degree / 5.0)) / spokePixel) * step(0.965, radius);
    float inside = 1.0 - smoothstep(0.0, ringPixel, radius - 1.0);
    float marks = max(0.06 + 0.14 * max(rings, spokes), 0.45 * ticks) * inside;
    float alpha = max(marks, 0.55 * line((radius - 1.0) / ringPixel));
    gl_FragColor = vec4(diskColour, gl_FrontFacing ? alpha : 0.4 * alpha);
  }
`;

/** The turntable, as a scale under the object. It hides nothing, so the underside can be seen through it. */
export class DiskLayer {
  readonly object: Mesh<PlaneGeometry, ShaderMaterial>;
  bounds?: Box;

  constructor(shading: Shading) {
    const uniforms = { ...shading.uniforms, ringStep: { value: 0.1 } };
    const style = { transparent: true, depthWrite: false, side: DoubleSide };
    this.object = new Mesh(
      new PlaneGeometry(2.1, 2.1),
      new ShaderMaterial({ ...style, uniforms, vertexShader, fragmentShader }),
    );
    this.object.renderOrder = -1;
    this.object.visible = false;
  }

  set(disk: Disk | undefined): void {
    this.object.visible = disk !== undefined;
    this.bounds = disk && boundsOf([-1, 1].flatMap((side) => disk.centre.map((value) => value + side * disk.radius)));
    if (!disk) return;
    const normal = new Vector3(...disk.normal);
    // A hair below the floor, so that it does not flicker against a flat underside.
    this.object.position.set(...disk.centre).addScaledVector(normal, -1e-3 * disk.radius);
    this.object.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), normal);
    this.object.scale.setScalar(disk.radius);
    this.object.material.uniforms.ringStep.value = roundStep(disk.radius / 5) / disk.radius;
  }
}
