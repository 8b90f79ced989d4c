import type { ReactElement } from 'react';
import type { Coverage } from '../../../app/calibration/coverage.ts';
import type { Size } from '../../../app/calibration/observe.ts';

/** Inside an SVG in the picture's pixels: a cell is tinted by how often the board was in it. */
export function CoverageCells({
  coverage: { columns, rows, counts },
  size,
}: {
  coverage: Coverage;
  size: Size;
}): ReactElement {
  const [width, height] = [size.width / columns, size.height / rows];
  const cells = counts.map((count, cell) => ({
    count,
    x: width * (cell % columns),
    y: height * Math.floor(cell / columns),
  }));
  return (
    <g className="coverage-cells">
      {cells.map(({ count, x, y }) => (
        <rect
          key={`${x},${y}`}
          x={x}
          y={y}
          width={width}
          height={height}
          fillOpacity={count && Math.min(1, 0.3 + 0.1 * count)}
        />
      ))}
    </g>
  );
}
