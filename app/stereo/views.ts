import type { KernelMemory } from '../kernels/kernel.ts';
import type { Camera } from '../scan/rig.ts';
import { findHighlights } from './object/highlights.ts';
import { boxAround, clearanceOf, THIRDS } from './object/masks.ts';
import { traceOutline } from './object/outline.ts';
import { findObject, type Survey } from './object/survey.ts';
import { halve, localMean, type Plane, type Rectangle, type Size } from './raster.ts';

/** `detail` holds this many steps to a grey level. */
const DETAIL_STEPS = 8;
const SHADING_RADIUS = 6;

/** The pictures of one view, cut to the survey's region, in memory that every core sees. */
export interface ViewImages {
  /** Red, green, blue, and 255 where the pixel may be matched: on the object and not in a highlight. */
  pixels: Uint8Array;
  /** Brightness without its slow changes, which the lighting makes. Zero exactly where it may not be matched. */
  detail: Int16Array;
  /** The same at half the size. */
  coarse: Int16Array;
  /** Thirds of a pixel from the object's edge, positive outside. */
  clearance: Int8Array;
}

export interface ViewFacts {
  outline: Float32Array;
  box: Rectangle;
  /** Of the object, in pixels. */
  area: number;
}

export interface View extends ViewImages, ViewFacts {
  file: string;
  /** As commanded. */
  angle: number;
}

export function allocateView(memory: KernelMemory, { width, height }: Size): ViewImages {
  return {
    pixels: memory.allocate(Uint8Array, 4 * width * height),
    detail: memory.allocate(Int16Array, width * height),
    coarse: memory.allocate(Int16Array, (width >> 1) * (height >> 1)),
    clearance: memory.allocate(Int8Array, width * height),
  };
}

/** The camera that would have taken just the survey's region, at its size. */
export function cameraOfRegion(camera: Camera, { reduction, region }: Survey): Camera {
  return {
    ...camera,
    width: region.width,
    height: region.height,
    fx: camera.fx / reduction,
    fy: camera.fy / reduction,
    skew: camera.skew / reduction,
    cx: (camera.cx + 0.5) / reduction - 0.5 - region.left,
    cy: (camera.cy + 0.5) / reduction - 0.5 - region.top,
  };
}

/** Takes the local mean out of `grey` where `inside` is 1, in place, and never leaves a zero there. */
export function removeShading(grey: Plane, inside: Float32Array): Plane {
  const shading = localMean(grey.data, inside, grey, SHADING_RADIUS);
  for (let i = 0; i < shading.length; i++) {
    if (inside[i]) grey.data[i] = Math.floor(DETAIL_STEPS * (grey.data[i] - shading[i]) + 0.5) || 1;
  }
  return grey;
}

/** Finds the object in `pixels`, the survey's region of a frame, and fills `images`. */
export function prepareView(
  pixels: Uint8Array,
  survey: Survey,
  background: Uint8Array | undefined,
  images: ViewImages,
): ViewFacts {
  const { width, height } = survey.region;
  const mask = findObject(pixels, survey, background);
  const clearance = clearanceOf(mask, survey.region);
  const isHighlight = findHighlights(pixels, mask, survey.region);
  const grey = { width, height, data: new Float32Array(mask.length) };
  const inside = new Float32Array(mask.length);
  let area = 0;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      area += mask[i];
      // The outermost pixels are partly room.
      if (clearance[i] > -2 * THIRDS || isHighlight(x, y)) continue;
      pixels[4 * i + 3] = 255;
      inside[i] = 1;
      grey.data[i] = 0.3 * pixels[4 * i] + 0.55 * pixels[4 * i + 1] + 0.15 * pixels[4 * i + 2];
    }
  }
  images.detail.set(removeShading(grey, inside).data);
  images.coarse.set(halve(grey).data);
  images.pixels.set(pixels);
  images.clearance.set(clearance);
  return { outline: traceOutline(pixels, clearance, survey.region), box: boxAround(mask, survey.region), area };
}
