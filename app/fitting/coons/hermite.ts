/**
 * The quintic blending functions at u in [0, 1]: those that carry the value, the first and the second derivative
 * at u = 0, then the same three at u = 1.
 */
export function quinticBlends(u: number): number[] {
  const v = 1 - u;
  const [u3, v3] = [u * u * u, v * v * v];
  return [
    v3 * (1 + 3 * u + 6 * u * u),
    v3 * u * (1 + 3 * u),
    0.5 * v3 * u * u,
    u3 * (1 + 3 * v + 6 * v * v),
    -u3 * v * (1 + 3 * v),
    0.5 * u3 * v * v,
  ];
}
