import { localMean, type Size } from '../raster.ts';
import { spread } from './masks.ts';

const BLOCK = 4;
/** A highlight is whiter than its surroundings by this much, in levels. */
const LEAST_GLARE = 22;
/** The same for one block alone. */
const LEAST_GLINT = 45;
/** On a larger share of the object than this, glints are a pattern of white specks, which is good to match. */
const MOST_GLINTS = 0.01;

/**
 * Marks the places that are whiter than the object around them and brighter than most of it. A highlight stays with
 * the lamp while the surface turns under it, so matching it would put a point well inside the object.
 * Returns a test for a pixel.
 */
export function findHighlights(pixels: Uint8Array, mask: Uint8Array, size: Size): (x: number, y: number) => boolean {
  const blocks = { width: Math.ceil(size.width / BLOCK), height: Math.ceil(size.height / BLOCK) };
  const white = new Float32Array(blocks.width * blocks.height);
  const inside = new Float32Array(white.length);
  const blockAt = (x: number, y: number): number => ((y / BLOCK) | 0) * blocks.width + ((x / BLOCK) | 0);
  for (let y = 0, i = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++, i++) {
      if (!mask[i]) continue;
      const block = blockAt(x, y);
      white[block] += Math.min(pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2]) / (BLOCK * BLOCK);
      inside[block] += 1 / (BLOCK * BLOCK);
    }
  }
  const near = localMean(white, inside, blocks, 1);
  const around = localMean(white, inside, blocks, 9);
  const whiterBy = (values: Float32Array, levels: number): Uint8Array =>
    new Uint8Array(values.length).map((_, i) => (values[i] > 1.1 * around[i] + levels ? 1 : 0));
  const [glare, glints] = [whiterBy(near, LEAST_GLARE), whiterBy(white, LEAST_GLINT)];
  const lone = glints.reduce((sum, glint, i) => sum + (glare[i] ? 0 : glint), 0);
  if (lone < MOST_GLINTS * inside.reduce((sum, share) => sum + share, 0)) {
    for (let i = 0; i < glare.length; i++) glare[i] |= glints[i];
  }
  spread(glare, 1, blocks, 1.4);
  return (x, y) => glare[blockAt(x, y)] === 1;
}
