// Band Cholesky in envelope storage, which also holds the long rows of a periodic net. `envelope` has two integers for
// each unknown n: its first column, and the address that entry (n, 0) would have. Diagonals are stored inverted.
import { fused, Net, NODE, STENCIL, wrapColumn } from './layout';
import { dot } from './stencil';

function firstOf(envelope: usize, n: i32): i32 {
  return load<i32>(envelope + ((<usize>n) << 3));
}

function entryAt(envelope: usize, n: i32, column: i32): usize {
  return load<usize>(envelope + ((<usize>n) << 3), 4) + ((<usize>column) << 3);
}

/** Copies the couplings of unknown n that lie inside the envelope. */
function gatherRow(net: Net, stencil: usize, envelope: usize, n: i32): void {
  const first = firstOf(envelope, n);
  const i = n / net.columns;
  const j = n - i * net.columns;
  for (let di = max(-3, first / net.columns - i); di <= 0; di++) {
    for (let dj = -3; dj <= 3; dj++) {
      const column = (i + di) * net.columns + wrapColumn(j + dj, net.columns);
      if (column < first || column > n) continue;
      const at = entryAt(envelope, n, column);
      store<f64>(at, load<f64>(at) + load<f64>(stencil + <usize>n * STENCIL + <usize>(56 * di + 8 * dj + 192)));
    }
  }
}

/** Factorises the control rows [from, to), whose entries are zero on entry. */
export function factorise(net: Net, stencil: usize, envelope: usize, from: i32, to: i32): void {
  for (let n = from * net.columns; n < to * net.columns; n++) {
    gatherRow(net, stencil, envelope, n);
    const first = firstOf(envelope, n);
    for (let column = first; column <= n; column++) {
      const shared = max(first, firstOf(envelope, column));
      const at = entryAt(envelope, n, column);
      const rest =
        load<f64>(at) - dot(entryAt(envelope, n, shared), entryAt(envelope, column, shared), column - shared);
      if (column < n) store<f64>(at, rest * load<f64>(entryAt(envelope, column, column)));
      else store<f64>(at, 1 / sqrt(max(rest, 1e-14 * load<f64>(at))));
    }
  }
}

/** Solves L Lᵀ x = right over the control rows [from, to). */
export function substitute(net: Net, envelope: usize, right: usize, x: usize, from: i32, to: i32): void {
  for (let n = from * net.columns; n < to * net.columns; n++) {
    let xy = v128.load(right + <usize>n * NODE);
    let z = v128.load(right + <usize>n * NODE, 16);
    for (let column = firstOf(envelope, n); column < n; column++) {
      const entry = f64x2.neg(v128.load64_splat(entryAt(envelope, n, column)));
      xy = fused(xy, entry, v128.load(x + <usize>column * NODE));
      z = fused(z, entry, v128.load(x + <usize>column * NODE, 16));
    }
    const inverse = v128.load64_splat(entryAt(envelope, n, n));
    v128.store(x + <usize>n * NODE, f64x2.mul(xy, inverse));
    v128.store(x + <usize>n * NODE, f64x2.mul(z, inverse), 16);
  }
  for (let n = to * net.columns - 1; n >= from * net.columns; n--) {
    const inverse = v128.load64_splat(entryAt(envelope, n, n));
    const xy = f64x2.mul(v128.load(x + <usize>n * NODE), inverse);
    const z = f64x2.mul(v128.load(x + <usize>n * NODE, 16), inverse);
    v128.store(x + <usize>n * NODE, xy);
    v128.store(x + <usize>n * NODE, z, 16);
    for (let column = firstOf(envelope, n); column < n; column++) {
      const entry = f64x2.neg(v128.load64_splat(entryAt(envelope, n, column)));
      const at = x + <usize>column * NODE;
      v128.store(at, fused(v128.load(at), entry, xy));
      v128.store(at, fused(v128.load(at, 16), entry, z), 16);
    }
  }
}
