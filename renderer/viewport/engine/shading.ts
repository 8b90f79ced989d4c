import { Color, ColorManagement, DataTexture, LinearFilter, Vector2, Vector4 } from 'three';
import type { Tone } from '../overlays.ts';

// Everything here is shaded in display colours, so that the map matches its legend.
ColorManagement.enabled = false;

export type Palette = Record<Tone | 'points' | 'surface' | 'inferred' | 'selection' | 'ink' | 'disk', string>;

export const PALETTES: Record<'light' | 'dark', Palette> = {
  light: {
    accent: '#0a7f84',
    neutral: '#4a5563',
    warning: '#c2660a',
    danger: '#d12f3f',
    points: '#93a3b5',
    surface: '#c3ccd6',
    inferred: '#b3b0bd',
    selection: '#e0268f',
    ink: '#26303c',
    disk: '#566273',
  },
  dark: {
    accent: '#1cb8ad',
    neutral: '#74859c',
    warning: '#ffb454',
    danger: '#ff6b78',
    points: '#b4c2d2',
    surface: '#b9c4d0',
    inferred: '#8b8796',
    selection: '#ff5cb8',
    ink: '#1a212b',
    disk: '#9aa8ba',
  },
};

/** Colours for the values from `low` to `high`. Values beyond take the end colours. */
export interface Ramp {
  low: number;
  high: number;
  colourAt(value: number): readonly [number, number, number];
}

const RAMP_STEPS = 512;

/** The uniforms that all materials of one stage share. */
export class Shading {
  readonly uniforms = {
    /** In view space. What lies on its positive side is cut away. */
    section: { value: new Vector4(0, 0, 0, -1) },
    ramp: { value: new DataTexture(new Uint8Array(4 * RAMP_STEPS), RAMP_STEPS, 1) },
    rampRange: { value: new Vector2(0, 1) },
    pixelRatio: { value: 1 },
    /** Device pixels per mm, at a clip w of 1. */
    pixelScale: { value: 1 },
    pointColour: { value: new Color() },
    surfaceColour: { value: new Color() },
    inferredColour: { value: new Color() },
    selectionColour: { value: new Color() },
    inkColour: { value: new Color() },
    diskColour: { value: new Color() },
  };

  setPalette(palette: Palette): void {
    const { uniforms } = this;
    uniforms.pointColour.value.set(palette.points);
    uniforms.surfaceColour.value.set(palette.surface);
    uniforms.inferredColour.value.set(palette.inferred);
    uniforms.selectionColour.value.set(palette.selection);
    uniforms.inkColour.value.set(palette.ink);
    uniforms.diskColour.value.set(palette.disk);
  }

  setRamp({ low, high, colourAt }: Ramp): void {
    const texture = this.uniforms.ramp.value;
    for (let i = 0; i < RAMP_STEPS; i++)
      texture.image.data?.set([...colourAt(low + ((high - low) * (i + 0.5)) / RAMP_STEPS), 255], 4 * i);
    texture.magFilter = LinearFilter;
    texture.needsUpdate = true;
    this.uniforms.rampRange.value.set(low, high);
  }
}

export const SHARED_GLSL = /* glsl */ `
  uniform vec4 section;
  uniform sampler2D ramp;
  uniform vec2 rampRange;
  uniform float pixelRatio, pixelScale;
  uniform vec3 pointColour, surfaceColour, inferredColour, selectionColour, inkColour, diskColour;
  bool isCut(vec3 place) { return dot(section, vec4(place, 1.0)) > 0.0; }
  vec3 rampColour(float value) {
    return texture(ramp, vec2((value - rampRange.x) / (rampRange.y - rampRange.x), 0.5)).rgb;
  }
  float lightOn(vec3 normal) {
    float key = max(0.0, dot(normal, normalize(vec3(-0.45, 0.6, 0.66))));
    float fill = max(0.0, dot(normal, normalize(vec3(0.7, -0.25, 0.5))));
    return 0.3 + 0.52 * key + 0.14 * fill + 0.14 * abs(normal.z);
  }
`;
