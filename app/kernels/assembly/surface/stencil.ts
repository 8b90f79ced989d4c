import { fused, Net, NODE, STENCIL, total, wrapColumn } from './layout';

let productXY = f64x2(0, 0);
let productZ = f64x2(0, 0);

/** One row of A · x. Couplings past an open edge are zero, so every column may wrap. */
function rowProduct(net: Net, stencil: usize, x: usize, i: i32, j: i32): void {
  const columns = net.columns;
  const own = stencil + <usize>(i * columns + j) * STENCIL;
  let xy = f64x2.splat(0);
  let z = f64x2.splat(0);
  for (let di = max(-3, -i); di <= min(3, net.rows - 1 - i); di++) {
    const entries = own + <usize>(56 * (di + 3));
    const row = x + <usize>((i + di) * columns) * NODE;
    if (j >= 3 && j + 3 < columns) {
      const at = row + <usize>(j - 3) * NODE;
      xy = f64x2.add(xy, sevenTerms(entries, at));
      z = f64x2.add(z, sevenTerms(entries, at + 16));
      continue;
    }
    for (let dj = 0; dj < 7; dj++) {
      const entry = v128.load64_splat(entries + <usize>(8 * dj));
      const at = row + <usize>wrapColumn(j + dj - 3, columns) * NODE;
      xy = fused(xy, entry, v128.load(at));
      z = fused(z, entry, v128.load(at, 16));
    }
  }
  productXY = xy;
  productZ = z;
}

function sevenTerms(entries: usize, at: usize): v128 {
  let even = f64x2.mul(v128.load64_splat(entries), v128.load(at));
  let odd = f64x2.mul(v128.load64_splat(entries, 8), v128.load(at, 32));
  even = fused(even, v128.load64_splat(entries, 16), v128.load(at, 64));
  odd = fused(odd, v128.load64_splat(entries, 24), v128.load(at, 96));
  even = fused(even, v128.load64_splat(entries, 32), v128.load(at, 128));
  odd = fused(odd, v128.load64_splat(entries, 40), v128.load(at, 160));
  return f64x2.add(fused(even, v128.load64_splat(entries, 48), v128.load(at, 192)), odd);
}

/** out = A · x over the control rows [from, to). Returns their share of xᵀAx. */
export function multiply(net: Net, stencil: usize, x: usize, out: usize, from: i32, to: i32): f64 {
  let sum = f64x2.splat(0);
  for (let i = from; i < to; i++) {
    for (let j = 0; j < net.columns; j++) {
      const at = <usize>(i * net.columns + j) * NODE;
      rowProduct(net, stencil, x, i, j);
      v128.store(out + at, productXY);
      v128.store(out + at, productZ, 16);
      sum = fused(fused(sum, productXY, v128.load(x + at)), productZ, v128.load(x + at, 16));
    }
  }
  return total(sum);
}

/** One Gauss-Seidel sweep (equation 8) over the control rows [from, to). Returns the square of the longest move. */
export function sweep(net: Net, stencil: usize, right: usize, x: usize, from: i32, to: i32): f64 {
  let longest: f64 = 0;
  for (let i = from; i < to; i++) {
    for (let j = 0; j < net.columns; j++) {
      const node = <usize>(i * net.columns + j);
      const at = node * NODE;
      const inverse = f64x2.splat(1 / load<f64>(stencil + node * STENCIL, 192));
      rowProduct(net, stencil, x, i, j);
      const moveXY = f64x2.mul(f64x2.sub(v128.load(right + at), productXY), inverse);
      const moveZ = f64x2.mul(f64x2.sub(v128.load(right + at, 16), productZ), inverse);
      v128.store(x + at, f64x2.add(v128.load(x + at), moveXY));
      v128.store(x + at, f64x2.add(v128.load(x + at, 16), moveZ), 16);
      longest = max(longest, total(fused(f64x2.mul(moveXY, moveXY), moveZ, moveZ)));
    }
  }
  return longest;
}

/** out = a + factor · b, over `nodes` control points. */
export function combine(out: usize, a: usize, factor: f64, b: usize, nodes: i32): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < <usize>nodes * NODE; at += 16) {
    v128.store(out + at, fused(v128.load(a + at), factors, v128.load(b + at)));
  }
}

/** Of `count` doubles. */
export function dot(a: usize, b: usize, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 32 <= (<usize>count) << 3; at += 32) {
    even = fused(even, v128.load(a + at), v128.load(b + at));
    odd = fused(odd, v128.load(a + at, 16), v128.load(b + at, 16));
  }
  let sum = total(f64x2.add(even, odd));
  for (; at < (<usize>count) << 3; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}
