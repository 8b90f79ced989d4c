import type { ReactElement } from 'react';

/** In the top bar on every page: the connection's state, and Stop. */
export function DeviceBar(): ReactElement {
  return <span>UNBUILT</span>;
}
