import type { KernelMemory } from '../kernels/kernel.ts';
import type { Camera } from '../scan/rig.ts';
import { extractDetail } from './detail.ts';
import { findHighlights } from './object/highlights.ts';
import { boxAround, clearanceOf, THIRDS } from './object/masks.ts';
import { traceOutline } from './object/outline.ts';
import { findObject, type Survey } from './object/survey.ts';
import { halveInto, type Rectangle, type Size } from './raster.ts';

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

/** Finds the object in `images.pixels`, the survey's region of a frame, and fills the rest of `images`. */
export function prepareView(images: ViewImages, survey: Survey, background: Uint8Array | undefined): ViewFacts {
  const { pixels, detail, coarse, clearance } = images;
  const { region } = survey;
  const mask = findObject(pixels, survey, background);
  const box = boxAround(mask, region);
  const isHighlight = findHighlights(pixels, mask, region);
  clearance.set(clearanceOf(mask, region));
  let area = 0;
  for (let y = box.top; y < box.top + box.height; y++) {
    for (let x = box.left, i = y * region.width + x; x < box.left + box.width; x++, i++) {
      area += mask[i];
      // The outermost pixels are partly room.
      if (clearance[i] <= -2 * THIRDS && !isHighlight(x, y)) pixels[4 * i + 3] = 255;
    }
  }
  extractDetail(pixels, region, detail);
  halveInto(detail, region, coarse);
  return { outline: traceOutline(pixels, clearance, region), box, area };
}
