export const PANEL = { width: 48, height: 36, margin: 4 };

const bump = (distanceSquared: number, sigma: number): number => Math.exp(-distanceSquared / (2 * sigma * sigma));

/** The relief panel on the virtual stage: a gentle rise with a boss, a dimple and a curved rib. Undefined off it. */
export function reliefHeight(x: number, y: number): number | undefined {
  const { width, height, margin } = PANEL;
  if (x < -margin || y < -margin || x > width + margin || y > height + margin) return undefined;
  const ground = 0.13 * x + 2.5 * Math.sin(y / 14) * Math.cos(x / 40);
  const boss = 4.5 * bump((x - 34) ** 2 + (y - 25) ** 2, 2.6);
  const dimple = -2.2 * bump((x - 37) ** 2 + (y - 9) ** 2, 1.9);
  const rib = 1.8 * bump((x - 12 - 3 * Math.sin(y / 7)) ** 2, 1.5) * bump((y - 18) ** 2, 6);
  return ground + boss + dimple + rib;
}
