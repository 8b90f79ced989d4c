/** Rearranges `order[low..high]` so that the entry at `nth` has its sorted place by `keys[stride · entry + offset]`. */
export function selectNth(
  order: Uint32Array,
  keys: ArrayLike<number>,
  stride: number,
  offset: number,
  low: number,
  high: number,
  nth: number,
): void {
  while (low < high) {
    const pivot = keys[stride * order[(low + high) >>> 1] + offset];
    let left = low;
    let right = high;
    while (left <= right) {
      while (keys[stride * order[left] + offset] < pivot) left++;
      while (keys[stride * order[right] + offset] > pivot) right--;
      if (left > right) break;
      const swapped = order[left];
      order[left++] = order[right];
      order[right--] = swapped;
    }
    if (nth <= right) high = right;
    else if (nth >= left) low = left;
    else return;
  }
}

export function allIndices(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

/** The value below which `share` of the values lie, in linear time. NaN for no values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  if (values.length === 0) return NaN;
  const order = allIndices(values.length);
  const nth = Math.min(values.length - 1, Math.floor(share * values.length));
  selectNth(order, values, 1, 0, 0, values.length - 1, nth);
  return values[order[nth]];
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function rms(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / values.length);
}

/** The deviation of zero-centred residuals, from their median size, so that outliers do not count. */
export function robustSigma(residuals: ArrayLike<number>): number {
  const sizes = new Float64Array(residuals.length);
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.abs(residuals[i]);
  return 1.4826 * median(sizes);
}

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
