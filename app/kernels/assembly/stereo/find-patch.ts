const ROWS = 12;

function total(lanes: v128): f32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return <f32>(i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1));
}

/**
 * Of the pixels in [x0, x1] × [y0, y1] of a zero-mean i16 image, the index of the one at which the 8 × 12 patch that
 * starts there correlates best with the one that starts at `patch`, in an image of the same width. -1 for none.
 */
export function findPatch(patch: usize, image: usize, width: i32, x0: i32, y0: i32, x1: i32, y1: i32): i32 {
  let best = -1;
  let bestScore: f32 = 0;
  for (let y = y0; y <= y1; y++) {
    for (let x = x0; x <= x1; x++) {
      const corner = image + 2 * (y * width + x);
      let product = i32x4.splat(0);
      let energy = product;
      for (let offset = 0; offset < 2 * ROWS * width; offset += 2 * width) {
        const values = v128.load(corner + offset);
        product = i32x4.add(product, i32x4.dot_i16x8_s(values, v128.load(patch + offset)));
        energy = i32x4.add(energy, i32x4.dot_i16x8_s(values, values));
      }
      const score = total(product) / sqrt<f32>(total(energy) + 1);
      if (score > bestScore) {
        bestScore = score;
        best = y * width + x;
      }
    }
  }
  return best;
}
