import type { cadCalls } from '../../app/contract/cad.ts';
import type { Handlers, Station } from '../station/service.ts';

export function cadService(_station: Station): Handlers<typeof cadCalls> {
  return {};
}
