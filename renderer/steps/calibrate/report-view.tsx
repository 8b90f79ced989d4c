import type { ReactElement } from 'react';
import type { Size } from '../../../app/calibration/observe.ts';
import type { CalibrationReport } from '../../../app/calibration/report.ts';
import { Section } from '../../ui/panel.tsx';
import { CoverageCells } from './coverage-cells.tsx';

/** The bars are never stretched beyond this, so that small residuals look small. */
const LEAST_FULL_SCALE_PX = 0.5;

export function ReportView({
  report: { views, rejected, coverage },
  size,
}: {
  report: CalibrationReport;
  size: Size;
}): ReactElement {
  const fullScale = Math.max(LEAST_FULL_SCALE_PX, ...views.map((view) => view.residualPx));
  const held = views.filter((view) => view.angle === undefined);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section className="calibration-report" aria-label="Residuals and coverage" tabIndex={0}>
      <Section title="Corner residual of each view">
        <ul className="residual-bars">
          {views.map((view) => (
            <li key={view.file}>
              <span>
                {view.angle === undefined
                  ? `In the hand, ${held.indexOf(view) + 1}`
                  : `On the disk, ${Math.round(view.angle)}°`}
              </span>
              <progress value={view.residualPx} max={fullScale} aria-hidden />
              <span>{view.residualPx.toFixed(2)} px</span>
            </li>
          ))}
        </ul>
      </Section>
      <Section title="Where the board was in the picture">
        <svg
          viewBox={`0 0 ${size.width} ${size.height}`}
          role="img"
          aria-label={`${Math.round(100 * coverage.share)} % of the picture is covered`}
        >
          <CoverageCells coverage={coverage} size={size} />
        </svg>
        <p className="muted">The stronger the tint, the more views. In empty cells the lens is not measured.</p>
        {rejected.map(({ file, message }) => (
          <p key={file}>
            <strong>Left out {file}.</strong> {message}
          </p>
        ))}
      </Section>
    </section>
  );
}
