export const PANEL = { width: 48, height: 36, margin: 4 };

/** 1 well inside a feature and 0 well outside, across a flank of about twice `width`. */
const plateau = (outside: number, width: number): number => 1 / (1 + Math.exp((3 * outside) / width));

/** The relief panel on the virtual stage: a gentle rise, with a steep-sided boss and a dimple. Undefined off it. */
export function reliefHeight(x: number, y: number): number | undefined {
  const { width, height, margin } = PANEL;
  if (x < -margin || y < -margin || x > width + margin || y > height + margin) return undefined;
  const ground = 0.17 * x + 2.5 * Math.sin(y / 14) * Math.cos(x / 40);
  const boss = 3 * plateau(Math.hypot(x - 34.3, y - 24.6) - 4.4, 0.85);
  const dimple = -1.6 * plateau(Math.hypot(x - 13.1, y - 10.7) - 2.3, 0.55);
  return ground + boss + dimple;
}
