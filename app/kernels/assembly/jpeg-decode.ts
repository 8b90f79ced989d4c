// From the entropy-coded part of a baseline JPEG to RGB (ITU-T T.81, annexes A and F; JFIF for the colours).

/** A code table has an entry for each value of the next ten bits, then one for each value of the next sixteen. */
const QUICK_BITS: u64 = 10;

/** One colour component, as ten words. */
@unmanaged
class Component {
  /** Blocks in one coded unit. */
  across: i32;
  down: i32;
  levelCodes: usize;
  detailCodes: usize;
  /** For each rank of the zigzag, eight floats: the step times the cosine across, at each column made. */
  waves: usize;
  /** For each row made, eight floats: the cosines down. */
  cosines: usize;
  /** Samples made of one block. */
  columns: i32;
  rows: i32;
  plane: usize;
  stride: i32;
}

let bitsEnd: usize = 0;
let bitsRead: u32 = 0;

/** Copies the data backwards without stuffing and restart markers, so that a plain load gives bits in order. */
export function unstuff(from: usize, length: i32, end: usize): i32 {
  let to = end;
  for (let at = from; at + 1 < from + length; at++) {
    const byte = load<u8>(at);
    if (byte == 0xff) {
      const marker = load<u8>(++at);
      if (marker == 0xd9) return <i32>(end - to);
      if ((marker & 0xf8) == 0xd0) continue;
      if (marker != 0) break;
    }
    store<u8>(--to, byte);
  }
  return -1;
}

function peek(): u64 {
  return load<u64>(bitsEnd - 8 - (bitsRead >> 3)) << (bitsRead & 7);
}

/** The symbol shifted up by eight bits, and its code's length; 0 for no code. */
function lookUp(codes: usize, bits: u64): u32 {
  const quick = <u32>load<u16>(codes + 2 * <usize>(bits >> (64 - QUICK_BITS)));
  return quick ? quick : load<u16>(codes + 2 * <usize>(((<u64>1) << QUICK_BITS) + (bits >> 48)));
}

/** Takes the code and the signed number that follows it. */
function takeValue(bits: u64, entry: u32): i32 {
  const size = (entry >> 8) & 15;
  const rest = bits << (entry & 255);
  bitsRead += (entry & 255) + size;
  return <i32>((rest >> 1) >> (63 - size)) + (~(<i32>(<i64>rest >> 63)) & (1 - (1 << size)));
}

function addWave(sums: usize, wave: usize, value: i32): void {
  const factor = f32x4.splat(<f32>value);
  v128.store(sums, f32x4.add(v128.load(sums), f32x4.mul(factor, v128.load(wave))));
  v128.store(sums, f32x4.add(v128.load(sums, 16), f32x4.mul(factor, v128.load(wave, 16))), 16);
}

/** Reads a block and transforms it across, into eight rows of `sums`. Gives a bit for each row used, or 0 on a fault. */
function readBlock(component: Component, level: usize, rowOfRank: usize, sums: usize): i32 {
  let bits = peek();
  let entry = lookUp(component.levelCodes, bits);
  if (!entry) return 0;
  store<i32>(level, load<i32>(level) + takeValue(bits, entry));
  addWave(sums, component.waves, load<i32>(level));
  let used = 1;
  for (let rank: u32 = 1; rank < 64; rank++) {
    bits = peek();
    entry = lookUp(component.detailCodes, bits);
    const value = takeValue(bits, entry);
    if (entry < 256) return entry ? used : 0;
    rank += entry >> 12;
    if (rank > 63) return 0;
    const row = <i32>load<u8>(rowOfRank + rank);
    used |= 1 << row;
    addWave(sums + 32 * row, component.waves + 32 * rank, value);
  }
  return used;
}

/** Transforms `sums` down, and clears them. What it writes past the block's columns, the next block replaces. */
function writeBlock(component: Component, sums: usize, used: i32, corner: usize): void {
  // Adding this rounds a float and leaves the integer in its low bits.
  const rounder = f32x4.splat(12582912);
  for (let y = 0; y < component.rows; y++) {
    let left = f32x4.splat(128);
    let right = left;
    for (let rest = used; rest != 0; rest &= rest - 1) {
      const cosine = v128.load32_splat(component.cosines + 32 * y + 4 * ctz(rest));
      left = f32x4.add(left, f32x4.mul(cosine, v128.load(sums + 32 * ctz(rest))));
      right = f32x4.add(right, f32x4.mul(cosine, v128.load(sums + 32 * ctz(rest), 16)));
    }
    const words = i16x8.narrow_i32x4_s(
      i32x4.sub(f32x4.add(left, rounder), rounder),
      i32x4.sub(f32x4.add(right, rounder), rounder),
    );
    v128.store64_lane(corner + y * component.stride, i8x16.narrow_i16x8_u(words, words), 0);
  }
  for (let rest = used; rest != 0; rest &= rest - 1) {
    v128.store(sums + 32 * ctz(rest), f32x4.splat(0));
    v128.store(sums + 32 * ctz(rest), f32x4.splat(0), 16);
  }
}

/**
 * Fills the planes of three components from `length` unstuffed bytes, before which 512 more may be read.
 * `scratch`: 272 zeroed bytes. False unless the data is exactly that of the picture.
 */
export function decodePlanes(
  end: usize,
  length: u32,
  components: usize,
  unitsAcross: i32,
  unitsDown: i32,
  restartEvery: i32,
  rowOfRank: usize,
  scratch: usize,
): bool {
  bitsEnd = end;
  bitsRead = 0;
  for (let unit = 0; unit < unitsAcross * unitsDown; unit++) {
    if (restartEvery > 0 && unit % restartEvery == 0) {
      bitsRead = (bitsRead + 7) & ~7;
      v128.store(scratch, i32x4.splat(0), 256);
    }
    const unitY = unit / unitsAcross;
    const unitX = unit - unitY * unitsAcross;
    for (let k = 0; k < 3; k++) {
      const component = changetype<Component>(components + k * offsetof<Component>());
      for (let y = unitY * component.down; y < (unitY + 1) * component.down; y++) {
        for (let x = unitX * component.across; x < (unitX + 1) * component.across; x++) {
          const used = readBlock(component, scratch + 256 + 4 * k, rowOfRank, scratch);
          if (!used || bitsRead > 8 * length) return false;
          const corner = component.plane + y * component.rows * component.stride + x * component.columns;
          writeBlock(component, scratch, used, corner);
        }
      }
    }
  }
  return (bitsRead + 7) >> 3 == length;
}

function threeToOne(near: v128, far: v128): v128 {
  return i16x8.add(i16x8.add(near, near), i16x8.add(near, far));
}

/** Row `y` of a chroma plane as signed words. Where it is halved, a pixel lies a quarter of the way to the next sample. */
function chromaRow(plane: Component, y: i32, width: i32, height: i32, halved: i32, blend: usize, out: usize): void {
  const down = halved >> 1;
  const near = plane.plane + (y >> down) * plane.stride;
  const other = down ? min(max((y >> 1) + 2 * (y & 1) - 1, 0), (height - 1) >> 1) : y;
  const far = plane.plane + other * plane.stride;
  const count = halved & 1 ? (width + 1) >> 1 : width;
  for (let x = 0; x < count; x += 8) {
    const sum = i16x8.sub(threeToOne(v128.load8x8_u(near + x), v128.load8x8_u(far + x)), i16x8.splat(510));
    if (halved & 1) v128.store(blend + 2 * x, sum);
    else v128.store(out + 2 * x, i16x8.shr_s(sum, 2));
  }
  if (!(halved & 1)) return;
  store<i16>(blend - 2, load<i16>(blend));
  store<i16>(blend + 2 * count, load<i16>(blend + 2 * count - 2));
  for (let x = 0; x < count; x += 8) {
    const here = v128.load(blend + 2 * x);
    const even = i16x8.shr_s(threeToOne(here, v128.load(blend + 2 * x - 2)), 4);
    const odd = i16x8.shr_s(threeToOne(here, v128.load(blend + 2 * x + 2)), 4);
    v128.store(out + 4 * x, i16x8.shuffle(even, odd, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out + 4 * x, i16x8.shuffle(even, odd, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

function share(words: v128, factor: f32): v128 {
  return i16x8.q15mulr_sat_s(words, i16x8.splat(<i16>(factor * 32768)));
}

/**
 * `halved`: 1 if the chroma planes have half the columns, plus 2 if half the rows. `scratch`: 6 · (width + 32) bytes.
 * Up to 24 bytes past the end of `rgb` are written.
 */
export function toRgb(components: usize, width: i32, height: i32, halved: i32, scratch: usize, rgb: usize): void {
  const luma = changetype<Component>(components);
  const blues = scratch + 2 * (width + 32);
  const reds = scratch + 4 * (width + 32);
  for (let y = 0; y < height; y++) {
    for (let k = 1; k < 3; k++) {
      const plane = changetype<Component>(components + k * offsetof<Component>());
      chromaRow(plane, y, width, height, halved, scratch + 16, k == 1 ? blues : reds);
    }
    for (let x = 0, to = rgb + 3 * y * width; x < width; x += 8, to += 24) {
      const light = v128.load8x8_u(luma.plane + y * luma.stride + x);
      const cb = v128.load(blues + 2 * x);
      const cr = v128.load(reds + 2 * x);
      const red = i16x8.add(i16x8.add(light, cr), share(cr, 0.402));
      const green = i16x8.sub(light, i16x8.add(share(cb, 0.344136), share(cr, 0.714136)));
      const blue = i16x8.add(i16x8.add(light, cb), share(cb, 0.772));
      const first = i8x16.narrow_i16x8_u(red, green);
      const last = i8x16.narrow_i16x8_u(blue, blue);
      v128.store(to, i8x16.shuffle(first, last, 0, 8, 16, 1, 9, 17, 2, 10, 18, 3, 11, 19, 4, 12, 20, 5));
      v128.store64_lane(to, i8x16.shuffle(first, last, 13, 21, 6, 14, 22, 7, 15, 23, 0, 0, 0, 0, 0, 0, 0, 0), 0, 16);
    }
  }
}
