import type { deviceCalls } from '../../app/contract/devices.ts';
import type { Handlers, Station } from '../station/service.ts';

export function deviceService(_station: Station): Handlers<typeof deviceCalls> {
  return {};
}
