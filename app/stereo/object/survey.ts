import { clamp } from '../../geometry/statistics.ts';
import type { Image } from '../../image/image.ts';
import type { Rig } from '../../scan/rig.ts';
import { cutOut, type Rectangle, type Size } from '../raster.ts';
import { labelAgainstBackground, OBJECT, ROOM, resemblesShadow } from './against-background.ts';
import { coloursCommonerIn, maskByColour, movingPart } from './by-colour.ts';
import { boxAround, dropSpecks, fillHoles, spread } from './masks.ts';
import { coloursOffDisk } from './patterned-disk.ts';

const THUMBNAIL_PIXELS = 80_000;
/** A larger object is reduced to this, which bounds the time and the memory that a view takes. */
const MOST_WORKING_PIXELS = 800_000;
/**
 * A colour camera of a megapixel or more has about half the detail that its pixels suggest. Where the object is large
 * enough to spare them, averaging 2 × 2 measures it as well from a quarter of the data.
 */
const HALVED_FROM = { framePixels: 1_000_000, objectPixels: 120_000 };

/** What thumbnails of a few frames tell about where the object is, and how to tell it from the room. */
export interface Survey {
  frame: Size;
  /** The frames are worked on reduced by this whole factor, and cut to `region` of the reduced frame. */
  reduction: number;
  region: Rectangle;
  /** With a background: whether pixels that are merely darker count as object. */
  darkerIsObject: boolean;
  /** Without one: the object's colour bins, and a thumbnail mask of where it goes. */
  byColour?: { colours: Uint8Array; swept: Uint8Array };
  /** With a patterned disk: the colour bins that are not the disk's. */
  offDisk?: Uint8Array;
}

export function thumbnailOf(frame: Size): Size & { factor: number } {
  const factor = Math.ceil(Math.sqrt((frame.width * frame.height) / THUMBNAIL_PIXELS));
  return { width: Math.floor(frame.width / factor), height: Math.floor(frame.height / factor), factor };
}

export function thumbnail(image: Image, frame: Size = image): Uint8Array {
  const { width, height, factor } = thumbnailOf(frame);
  return cutOut(image, { left: 0, top: 0, width, height }, factor);
}

function maskOfLabels(labels: Uint8Array, darkerIsObject: boolean): Uint8Array {
  for (let i = 0; i < labels.length; i++)
    if (labels[i] !== ROOM) labels[i] = labels[i] === OBJECT || darkerIsObject ? 1 : 0;
  return labels;
}

function regionAround(swept: Uint8Array, frame: Size, leastReduction: number): Pick<Survey, 'reduction' | 'region'> {
  const small = thumbnailOf(frame);
  const box = boxAround(swept, small);
  const area = box.width * box.height * small.factor ** 2;
  const halved = frame.width * frame.height >= HALVED_FROM.framePixels && area >= HALVED_FROM.objectPixels;
  const reduction = Math.max(leastReduction, halved ? 2 : 1, Math.ceil(Math.sqrt(area / MOST_WORKING_PIXELS)));
  const place = (at: number, side: number): number =>
    clamp(Math.round((at * small.factor) / reduction), 0, Math.floor(side / reduction));
  const left = place(box.left, frame.width);
  const top = place(box.top, frame.height);
  const width = place(box.left + box.width, frame.width) - left;
  return { reduction, region: { left, top, width, height: place(box.top + box.height, frame.height) - top } };
}

/** Undefined when the thumbnails show no object. */
export function surveyFrames(
  frame: Size,
  thumbnails: Uint8Array[],
  background: Uint8Array | undefined,
  rig?: Rig,
  leastReduction = 1,
): Survey | undefined {
  const small = thumbnailOf(frame);
  let masks: Uint8Array[];
  let darkerIsObject = false;
  let colours: Uint8Array | undefined;
  if (background) {
    const labels = thumbnails.map((pixels) => labelAgainstBackground(pixels, background, small));
    darkerIsObject =
      2 * labels.filter((each, i) => resemblesShadow(thumbnails[i], background, each)).length > labels.length;
    masks = labels.map((each) => maskOfLabels(each, darkerIsObject));
  } else {
    const moving = movingPart(thumbnails, small);
    const found = coloursCommonerIn(
      thumbnails,
      thumbnails.map(() => moving),
      moving.map((value) => 1 - value),
    );
    masks = thumbnails.map((pixels) => maskByColour(pixels, found, moving.slice()));
    colours = found;
  }
  const offDisk = rig?.disk && coloursOffDisk(thumbnails, masks, rig.camera, rig.disk, small);
  if (offDisk) masks = masks.map((mask, i) => maskByColour(thumbnails[i], offDisk, mask));
  const swept = new Uint8Array(small.width * small.height);
  for (const mask of masks) {
    if (dropSpecks(mask, small, 0.1) < 0.0005 * mask.length) continue;
    for (let i = 0; i < mask.length; i++) swept[i] |= mask[i];
  }
  const box = boxAround(swept, small);
  if (box.width === 0) return undefined;
  // Between the frames looked at the object may reach a little further, and its outline is measured from outside.
  spread(swept, 1, small, Math.max(4, 12 / small.factor) + 0.02 * Math.max(box.width, box.height));
  const byColour = colours && { colours, swept };
  return { frame, ...regionAround(swept, frame, leastReduction), darkerIsObject, byColour, offDisk };
}

function keepSwept(mask: Uint8Array, swept: Uint8Array, { frame, region, reduction }: Survey): void {
  const small = thumbnailOf(frame);
  const ratio = reduction / small.factor;
  for (let y = 0, i = 0; y < region.height; y++) {
    const row = Math.floor((region.top + y) * ratio) * small.width;
    for (let x = 0; x < region.width; x++) mask[i++] &= swept[row + (((region.left + x) * ratio) | 0)];
  }
}

/** The mask of the object in the survey's region of one frame. `background` is the same region of the empty disk. */
export function findObject(pixels: Uint8Array, survey: Survey, background: Uint8Array | undefined): Uint8Array {
  const { region, byColour } = survey;
  const mask = byColour
    ? maskByColour(pixels, byColour.colours)
    : maskOfLabels(labelAgainstBackground(pixels, background as Uint8Array, region), survey.darkerIsObject);
  if (byColour) keepSwept(mask, byColour.swept, survey);
  if (survey.offDisk) maskByColour(pixels, survey.offDisk, mask);
  dropSpecks(mask, region, 0.002);
  spread(spread(mask, 1, region, 3), 0, region, 3);
  const area = dropSpecks(mask, region, 0.05);
  // Where the object happens to match what is behind it, the mask has holes that the object has not.
  fillHoles(mask, region, (survey.darkerIsObject ? 0.1 : 0.005) * area);
  return mask;
}
