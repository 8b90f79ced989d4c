import type { ReactElement } from 'react';
export function LibraryPage(): ReactElement {
  return <p>Library</p>;
}
