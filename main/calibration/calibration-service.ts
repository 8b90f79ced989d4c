import type { calibrationCalls } from '../../app/contract/calibration.ts';
import type { Handlers, Station } from '../station/service.ts';

export function calibrationService(_station: Station): Handlers<typeof calibrationCalls> {
  return {};
}
