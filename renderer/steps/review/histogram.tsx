import { type ReactElement, useMemo } from 'react';
import { MILLIMETRES_PER } from '../../../app/geometry/units.ts';
import { histogramOf } from '../../../app/metrology/deviation.ts';
import { deviationColour } from '../../../app/metrology/deviation-colours.ts';
import { useUnit } from '../../tools/project.ts';
import { signedFigure } from '../../viewport/hud/legend.tsx';

const WIDTH = 300;
const HEIGHT = 76;

/** The distances from -`range` to `range`, in the colours of the map. The end bars also hold what lies beyond. */
export function Histogram({
  distances,
  range,
  band,
}: {
  distances: Float32Array;
  range: number;
  band?: number;
}): ReactElement {
  const unit = useUnit();
  const bars = useMemo(() => {
    const { counts, below, above } = histogramOf(distances, range);
    counts[0] += below;
    counts[counts.length - 1] += above;
    const most = Math.max(1, ...counts);
    return counts.map((count, k) => ({
      x: (WIDTH * k) / counts.length,
      width: WIDTH / counts.length - 1,
      height: count === 0 ? 0 : Math.max(1.5, ((HEIGHT - 4) * count) / most),
      fill: `rgb(${deviationColour((2 * k + 1) / counts.length - 1).join(' ')})`,
    }));
  }, [distances, range]);
  const half = band && (WIDTH * band) / (2 * range);
  return (
    <figure className="histogram">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="Histogram of the deviation">
        {half && <rect className="band" x={WIDTH / 2 - half} y={-2} width={2 * half} height={HEIGHT + 4} />}
        {bars.map((bar) => (
          <rect key={bar.x} {...bar} y={HEIGHT - bar.height} />
        ))}
      </svg>
      <figcaption className="muted">
        {[-range, 0, range].map((tick) => (
          <span key={tick}>
            {signedFigure(tick / MILLIMETRES_PER[unit])} {tick !== 0 && unit}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
