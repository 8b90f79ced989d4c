import type { ReactElement } from 'react';
import type { Row } from '../../../app/metrology/readout.ts';
import { Facts } from '../../ui/panel.tsx';

export const Rows = ({ rows }: { rows: Row[] }): ReactElement => (
  <Facts facts={rows.map(({ label, value }) => [label, value])} />
);
