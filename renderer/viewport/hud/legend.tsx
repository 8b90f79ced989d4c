import { type ReactElement, useMemo } from 'react';
import { MILLIMETRES_PER } from '../../../app/geometry/units.ts';
import { type DisplayUnit, formatLength } from '../../../app/metrology/readout.ts';
import { useUnit } from '../../tools/project.ts';
import type { ColourMap } from '../maps.ts';

const STEPS = 48;
const WORDS = {
  deviation: { title: 'Deviation', high: 'outside', low: 'inside' },
  band: { title: 'Tolerance band', high: 'over', low: 'under' },
  curvature: { title: 'Mean curvature', high: 'convex', low: 'concave' },
};

const unitOf = ({ kind }: ColourMap, unit: DisplayUnit): string => (kind === 'curvature' ? `1/${unit}` : unit);

export function signedFigure(value: number, digits = 3): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits, signDisplay: 'exceptZero' }).replace('-', '−');
}

const figureOf = (value: number, { kind }: ColourMap, unit: DisplayUnit): string =>
  signedFigure(kind === 'curvature' ? value * MILLIMETRES_PER[unit] : value / MILLIMETRES_PER[unit]);

/** For the value under the cursor. */
export function describeValue(value: number, map: ColourMap, unit: DisplayUnit): string {
  if (map.kind === 'curvature') return `${figureOf(value, map, unit)} ${unitOf(map, unit)}`;
  return `${value > 0 ? '+' : ''}${formatLength(value, unit, 3)}`;
}

function Scale({ map }: { map: ColourMap }): ReactElement {
  const unit = useUnit();
  const { low, high, kind, band } = map;
  const words = WORDS[kind];
  const valueAt = (share: number): number => high + share * (low - high);
  const stops = Array.from({ length: STEPS }, (_, i) => {
    const colour = map.colourAt(valueAt((i + 0.5) / STEPS));
    return `rgb(${colour.join(' ')}) ${(100 * i) / STEPS}% ${(100 * (i + 1)) / STEPS}%`;
  });
  const ticks = kind === 'band' ? [words.high, 0.25, 'within', 0.75, words.low] : [0, 0.25, 0.5, 0.75, 1];
  return (
    <>
      <figcaption>
        {words.title} <span className="muted">{unitOf(map, unit)}</span>
      </figcaption>
      <div className="legend-scale">
        <div className="legend-bar" style={{ background: `linear-gradient(${stops.join()})` }}>
          {band && <span className="legend-band" style={{ insetBlock: `${50 - (50 * band) / high}%` }} />}
        </div>
        <ol>
          {ticks.map((tick) => (
            <li key={tick}>
              {typeof tick === 'string' ? <span className="muted">{tick}</span> : figureOf(valueAt(tick), map, unit)}
              {(tick === 0 || tick === 1) && <span className="muted"> {tick === 0 ? words.high : words.low}</span>}
            </li>
          ))}
        </ol>
      </div>
    </>
  );
}

export function Legend({ map, inferred }: { map?: ColourMap; inferred?: Uint8Array }): ReactElement | undefined {
  const anyInferred = useMemo(() => inferred?.includes(1), [inferred]);
  if (!map && !anyInferred) return undefined;
  return (
    <figure className="legend float" aria-label="Legend">
      {map && <Scale map={map} />}
      {anyInferred && (
        <p className="row" title="No point was measured here">
          <span className="legend-inferred" /> Inferred
        </p>
      )}
    </figure>
  );
}
