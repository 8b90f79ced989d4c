/** Input beyond these is refused before anything is allocated for it. */
export const LIMITS = { points: 20_000_000, frames: 5000, pixels: 26_000_000, fileBytes: 2_000_000_000 } as const;
