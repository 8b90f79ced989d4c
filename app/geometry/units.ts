export const UNITS = ['mm', 'cm', 'm', 'in'] as const;
export type Unit = (typeof UNITS)[number];
export const MILLIMETRES_PER: Record<Unit, number> = { mm: 1, cm: 10, m: 1000, in: 25.4 };
