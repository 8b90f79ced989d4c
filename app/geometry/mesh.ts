export interface Mesh {
  /** xyz per vertex, mm. */
  positions: Float64Array;
  /** Three vertex indices per triangle, anticlockwise seen from outside. */
  triangles: Uint32Array;
  /** Unit xyz per vertex. */
  normals?: Float32Array;
  /** rgb per vertex. */
  colours?: Uint8Array;
}
