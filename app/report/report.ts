import type { ExportOptions, ExportSubject } from '../formats/export-formats.ts';
import type { PointCloud } from '../geometry/cloud.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { shadingOf } from '../geometry/mesh-normals.ts';
import { Coverage } from '../metrology/coverage.ts';
import { type Band, deviationRange, histogramOf, judgeBand, summariseDeviation } from '../metrology/deviation.ts';
import { measureModel } from '../metrology/measure.ts';
import { pictureMesh } from '../metrology/model-mesh.ts';
import { bandVerdict, type DisplayUnit, deviationRows, formatShare, measurementRows } from '../metrology/readout.ts';
import { type Reference, referenceMesh } from '../metrology/reference.ts';
import { histogramSvg } from './charts.ts';
import { calibrationRows, fitRows, settingRows } from './facts.ts';
import { figure, html, list, type Markup, page, section, table } from './markup.ts';
import { cloudPaint, deviationPaint, plainPaint } from './paint.ts';
import { pngOf } from './png.ts';
import { develop, type Paint, rasteriseMesh, type Sight, type View } from './raster.ts';
import { FRONT_VIEW } from './thumbnail.ts';

const PICTURE_SIZE = 400;
const VIEWS: [string, View][] = [
  ['Front', FRONT_VIEW],
  ['Back', { ...FRONT_VIEW, azimuth: FRONT_VIEW.azimuth + 180 }],
  ['Top', { azimuth: -90, elevation: 90 }],
  ['Underside', { azimuth: -90, elevation: -90 }],
];

/** A surface seen from each view, ready to be painted. */
interface Stage {
  mesh: Mesh;
  sights: Sight[];
}

function stageOf(mesh: Mesh): Stage {
  const shading = shadingOf(mesh);
  return { mesh, sights: VIEWS.map(([, view]) => rasteriseMesh(mesh, shading, view, PICTURE_SIZE)) };
}

function views({ sights }: Stage, paint: Paint, what: string): Markup {
  const figures = VIEWS.map(([side], i) =>
    figure(pngOf(develop(sights[i], paint)), side, `${what}: ${side.toLowerCase()}`),
  );
  return html`<div class="views">${figures}</div>`;
}

const verdict = (grade: string, sentence: string): Markup => html`<p class="verdict ${grade}">${sentence}</p>`;

const bandBanner = (band: Band | undefined, unit: DisplayUnit): Markup | undefined =>
  band && verdict(band.pass ? 'good' : 'poor', bandVerdict(band, unit));

function deviationSection(
  stage: Stage,
  coverage: Coverage,
  distances: Float32Array,
  unit: DisplayUnit,
  bandMm?: number,
): Markup {
  const deviation = summariseDeviation(distances);
  const histogram = histogramOf(distances, deviationRange(deviation, bandMm));
  const beyond = formatShare((histogram.below + histogram.above) / deviation.points);
  return section(
    'Deviation',
    views(stage, deviationPaint(coverage, distances, histogram.range), 'Deviation'),
    html`<div class="columns">${table(deviationRows(deviation, unit))}${{ markup: histogramSvg(histogram, unit, bandMm) }}</div>`,
    html`<p class="note">${beyond} of the points lie beyond the histogram. The slate-coloured parts, if any, have no points near them.</p>`,
  );
}

/** Pictures, measurements, deviation, calibration and settings, as far as the subject has them. */
export function modelReport(
  subject: ExportSubject,
  { unit = 'mm', density, bandMm, requiredShare }: ExportOptions,
): Uint8Array {
  const { name, model, report, request, cloud, distances, rig } = subject;
  const stage = stageOf(pictureMesh(model));
  const coverage = cloud && new Coverage(stage.mesh, cloud.positions);
  const measurements = report?.measurements ?? measureModel(model, cloud?.positions);
  const noRig = html`<p class="note">This model came with no rig calibration.</p>`;
  const columns = [
    section('Measurements', table(measurementRows(measurements, unit, density))),
    report && section('Fit', table(fitRows(report, model.faces.length, unit))),
  ];
  const provenance = [
    section('Calibration', rig ? table(calibrationRows(rig, unit)) : noRig),
    request && section('Settings', table(settingRows(request, unit))),
  ];
  return page(
    name,
    'Model report',
    report && [verdict(report.quality.grade, report.quality.summary), list(report.quality.advice)],
    bandBanner(distances && bandMm ? judgeBand(distances, bandMm, requiredShare) : undefined, unit),
    section(
      'Model',
      views(stage, coverage && cloud.colours ? cloudPaint(coverage, cloud.colours) : plainPaint, 'Model'),
    ),
    html`<div class="columns">${columns}</div>`,
    report && list(report.notes),
    coverage && distances && deviationSection(stage, coverage, distances, unit, bandMm),
    html`<div class="columns">${provenance}</div>`,
  );
}

export interface ComparisonSubject {
  title: string;
  reference: Reference;
  /** In the reference's frame. */
  cloud: PointCloud;
  distances: Float32Array;
  band?: Band;
  notes: string[];
}

export function comparisonReport(
  { title, reference, cloud, distances, band, notes }: ComparisonSubject,
  unit: DisplayUnit,
): Uint8Array {
  const stage = stageOf(referenceMesh(reference));
  const coverage = new Coverage(stage.mesh, cloud.positions);
  const deviation = deviationSection(stage, coverage, distances, unit, band?.tolerance);
  return page(title, 'Comparison report', bandBanner(band, unit), list(notes), deviation);
}
