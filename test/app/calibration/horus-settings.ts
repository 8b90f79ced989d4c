/** A calibration of a nominal Ciclop, laid out as Horus 0.2 writes it. */
export function horusSettings(changes = {}) {
  const values = {
    camera_matrix: [
      [1431, 0, 478],
      [0, 1429, 642],
      [0, 0, 1],
    ],
    distortion_vector: [0.03, -0.2, 0.001, -0.002, 0.4],
    use_distortion: false,
    normal_left: [-0.866, 0, 0.5],
    distance_left: 164,
    normal_right: [0.866, 0, 0.5],
    distance_right: 156,
    rotation_matrix: [
      [0, 1, 0],
      [0, 0, -1],
      [-1, 0, 0],
    ],
    translation_vector: [-5, 90, 320],
    pattern_origin_distance: 37,
    ...changes,
  };
  const settings = Object.entries(values).map(([key, value]) => [key, { value }]);
  return { settings_version: 1, calibration_settings: Object.fromEntries(settings) };
}
