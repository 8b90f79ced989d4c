// The entropy-coded part of a baseline JPEG without chroma subsampling (ITU-T T.81, annexes A and F).

let cursor: usize = 0;
let pending: u64 = 0;
let pendingBits: i32 = 0;

function putBits(bits: u32, count: i32): void {
  pending = (pending << count) | bits;
  pendingBits += count;
  while (pendingBits >= 8) {
    pendingBits -= 8;
    const byte = <u8>(pending >> pendingBits);
    store<u16>(cursor, byte);
    cursor += byte == 0xff ? 2 : 1;
  }
}

/** `codes` holds, per symbol, its code shifted up by eight bits and its length. */
function putValue(codes: usize, run: i32, value: i32): void {
  const size = 32 - clz(abs(value));
  const entry = load<u32>(codes + 4 * (16 * run + size));
  putBits(((entry >> 8) << size) | ((value < 0 ? value - 1 : value) & ((1 << size) - 1)), (entry & 255) + size);
}

/** Of 8 × 8 floats by rows. */
function multiply(a: usize, b: usize, product: usize): void {
  for (let row: usize = 0; row < 256; row += 32) {
    let left = f32x4.splat(0);
    let right = left;
    for (let k: usize = 0; k < 8; k++) {
      const factor = v128.load32_splat(a + row + 4 * k);
      left = f32x4.add(left, f32x4.mul(factor, v128.load(b + 32 * k)));
      right = f32x4.add(right, f32x4.mul(factor, v128.load(b + 32 * k, 16)));
    }
    v128.store(product + row, left);
    v128.store(product + row, right, 16);
  }
}

/** Y, Cb and Cr of one block, 256 bytes apart. The last row and column repeat past the picture's edge. */
function loadBlock(rgb: usize, width: i32, height: i32, left: i32, top: i32, planes: usize): void {
  for (let i = 0; i < 64; i++) {
    const pixel = rgb + 3 * (min(top + (i >> 3), height - 1) * width + min(left + (i & 7), width - 1));
    const red = <f32>load<u8>(pixel);
    const blue = <f32>load<u8>(pixel, 2);
    const luma: f32 = 0.299 * red + 0.587 * <f32>load<u8>(pixel, 1) + 0.114 * blue;
    store<f32>(planes + 4 * i, luma - 128);
    store<f32>(planes + 4 * i, 0.564334 * (blue - luma), 256);
    store<f32>(planes + 4 * i, 0.713267 * (red - luma), 512);
  }
}

/** Rounds the coefficients in place to integers, and gives a bit for each one that is not zero, in zigzag order. */
function quantise(block: usize, scales: usize, ranks: usize): u64 {
  let present: u64 = 0;
  for (let i: usize = 0; i < 256; i += 16) {
    const rounded = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(block + i), v128.load(scales + i))));
    v128.store(block + i, rounded);
    for (let lanes = i32x4.bitmask(i32x4.ne(rounded, i32x4.splat(0))); lanes != 0; lanes &= lanes - 1) {
      present |= (<u64>1) << load<u8>(ranks + i / 4 + ctz(lanes));
    }
  }
  return present;
}

function putDetail(block: usize, present: u64, zigzag: usize, codes: usize): void {
  let last = 0;
  for (let rest = present & ~(<u64>1); rest != 0; rest &= rest - 1) {
    const rank = <i32>ctz(rest);
    let run = rank - last - 1;
    for (; run > 15; run -= 16) putValue(codes, 15, 0);
    putValue(codes, run, load<i32>(block + 4 * <usize>load<u8>(zigzag + rank)));
    last = rank;
  }
  if (last < 63) putValue(codes, 0, 0);
}

/**
 * `basis`: the cosine matrix, then its transpose. `scales`: 1 / step for luma, then chroma. `order`: the zigzag, then
 * its inverse. `codes`: 256 entries for DC, then 256 for AC. `scratch`: 1040 zeroed bytes. Gives the bytes written.
 */
export function encode(
  rgb: usize,
  width: i32,
  height: i32,
  basis: usize,
  scales: usize,
  order: usize,
  codes: usize,
  scratch: usize,
  out: usize,
): usize {
  cursor = out;
  pendingBits = 0;
  for (let top = 0; top < height; top += 8) {
    for (let left = 0; left < width; left += 8) {
      loadBlock(rgb, width, height, left, top, scratch);
      for (let plane: usize = 0; plane < 3; plane++) {
        const block = scratch + 256 * plane;
        const previousLevel = scratch + 1024 + 4 * plane;
        multiply(basis, block, scratch + 768);
        multiply(scratch + 768, basis + 256, block);
        const present = quantise(block, plane == 0 ? scales : scales + 256, order + 64);
        putValue(codes, 0, load<i32>(block) - load<i32>(previousLevel));
        store<i32>(previousLevel, load<i32>(block));
        putDetail(block, present, order, codes + 1024);
      }
    }
  }
  putBits(127, 7);
  return cursor - out;
}
