/** A point on the edge between two vertices, `share` of the way from the high one to the low one. */
export interface Crossing {
  high: number;
  low: number;
  share: number;
}

/**
 * The closed lines along which a value given at the vertices of a triangle mesh equals `level`, with the higher values
 * on their left. They never touch or cross.
 */
export function isoLoops(triangles: ArrayLike<number>, values: ArrayLike<number>, level: number): Crossing[][] {
  const count = values.length;
  // An edge that the line crosses is named by its high and its low vertex.
  const following = new Map<number, number>();
  for (let t = 0; t < triangles.length; t += 3) {
    let entry = -1;
    let exit = -1;
    for (let k = 0; k < 3; k++) {
      const a = triangles[t + k];
      const b = triangles[t + (k === 2 ? 0 : k + 1)];
      if (values[a] > level && values[b] <= level) entry = a * count + b;
      else if (values[a] <= level && values[b] > level) exit = b * count + a;
    }
    if (entry >= 0) following.set(entry, exit);
  }
  const loops: Crossing[][] = [];
  for (const start of following.keys()) {
    const loop: Crossing[] = [];
    for (let edge = start; following.has(edge); ) {
      const [high, low] = [Math.floor(edge / count), edge % count];
      loop.push({ high, low, share: (values[high] - level) / (values[high] - values[low]) });
      const next = following.get(edge) as number;
      following.delete(edge);
      edge = next;
    }
    loops.push(loop);
  }
  return loops;
}

/** The distance along a closed line to each of its points, and last the whole way round. */
export function arcLengths(loop: ArrayLike<number>, dimension: number): Float64Array {
  const along = new Float64Array(loop.length / dimension + 1);
  for (let i = 1; i < along.length; i++) {
    let squared = 0;
    for (let k = dimension * i; k < dimension * (i + 1); k++)
      squared += (loop[k % loop.length] - loop[k - dimension]) ** 2;
    along[i] = along[i - 1] + Math.sqrt(squared);
  }
  return along;
}

/** `count` points in equal steps round a closed line. */
export function resampleLoop(loop: ArrayLike<number>, dimension: number, count: number): Float64Array {
  const along = arcLengths(loop, dimension);
  const last = along.length - 1;
  const points = new Float64Array(dimension * count);
  for (let i = 0, piece = 0; i < count; i++) {
    const wanted = (along[last] * i) / count;

    while (piece < last - 1 && along[piece + 1] < wanted) piece++;
    const share = (wanted - along[piece]) / (along[piece + 1] - along[piece] || 1);
    for (let axis = 0; axis < dimension; axis++) {
      const from = dimension * piece + axis;
      points[dimension * i + axis] = (1 - share) * loop[from] + share * loop[(from + dimension) % loop.length];
    }
  }
  return points;
}
