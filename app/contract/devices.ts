export const deviceCalls = {};

export type DeviceEvents = Record<never, never>;
