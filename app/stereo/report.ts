// What a photo reconstruction found and corrected, in words and in numbers.
import { rms } from '../geometry/statistics.ts';
import type { Quality } from '../quality.ts';
import type { Reconstruction } from '../scan/reconstruction.ts';
import { type FoundGeometry, MOST_TRACK_ERROR } from './poses/find-geometry.ts';
import { elevationOf } from './poses/first-guess.ts';
import type { RefinedTable } from './poses/refine-table.ts';
import { ANGLE, AXIS, focalFactorOf, SLIDE, slotOf, WOBBLE } from './poses/table.ts';
import { ASSUMED_LENGTH } from './stand-on-disk.ts';
import { footprintOf } from './surface/scene.ts';
import type { SurfaceCloud } from './surface/surface-cloud.ts';
import type { View } from './views.ts';

const GRADES: Quality['grade'][] = ['good', 'fair', 'poor'];
/** A wider gap between views, in degrees, leaves a side poorly seen. */
const WIDEST_GAP = 50;

export interface Findings {
  views: View[];
  photoCount: number;
  /** Pixels of the photos to one of the views. */
  reduction: number;
  found: FoundGeometry;
  surface: SurfaceCloud;
  /** Where the scale comes from, and the factor that it put on the lengths in `found` and `surface`. */
  scaledBy: 'rig' | 'length' | 'nothing';
  scale: number;
}

class Report {
  readonly notes: string[] = [];
  readonly figures: Reconstruction['figures'] = {};
  readonly advice: string[] = [];
  grade: Quality['grade'] = 'good';

  warn(grade: Quality['grade'], advice: string): void {
    if (GRADES.indexOf(grade) > GRADES.indexOf(this.grade)) this.grade = grade;
    this.advice.push(advice);
  }
}

function reportAngles(report: Report, { views, found, reduction }: Findings, refined: RefinedTable): void {
  const corrections = views.map((_, view) => refined.table.values[slotOf(view, ANGLE)]);
  Object.assign(report.figures, {
    trackErrorPixels: refined.error * reduction,
    loopClosed: refined.loopClosed,
    angleCorrectionRmsDegrees: rms(corrections),
    anglesDegrees: found.geometry.angles,
  });
  const most = Math.max(...corrections.map(Math.abs));
  report.notes.push(
    `The angles were corrected by ${rms(corrections).toFixed(2)}° RMS (${most.toFixed(2)}° at most) from ` +
      `${found.trackCount} features, ${refined.loopClosed ? 'with the loop closed' : 'which do not close the loop'}.`,
  );
  if (refined.error > MOST_TRACK_ERROR) {
    report.warn('poor', 'The photos do not fit the rig. If the camera or the disk was moved, calibrate again.');
  }
}

function reportFaults(
  report: Report,
  { views, scale }: Findings,
  { table, skips, slides, breaks }: RefinedTable,
): void {
  const direction = Math.sign(table.nominal[table.nominal.length - 1] - table.nominal[0]);
  const distances = slides.map((view) => scale * Math.hypot(...SLIDE.map((part) => table.values[slotOf(view, part)])));
  const lost = skips.map(({ degrees }) => -direction * degrees);
  Object.assign(report.figures, { skippedDegrees: lost, movedMm: distances });
  for (const [i, { view }] of skips.entries()) {
    const amount = `${Math.abs(lost[i]).toFixed(1)}° ${lost[i] > 0 ? 'less' : 'more'}`;
    report.notes.push(`Before ${views[view].file} the object turned ${amount} than commanded; this was allowed for.`);
  }
  if (skips.length > 0)
    report.warn('fair', 'The motor skipped steps or the object slipped. Turn more slowly, or lighten the load.');
  for (const [i, view] of slides.entries()) {
    report.notes.push(
      `The object moved ${distances[i].toFixed(1)} mm before ${views[view].file}; this was allowed for.`,
    );
  }
  if (slides.length > 0) report.warn('fair', 'The object moved on the disk. Steady it with a little putty.');
  if (breaks.length > 0) {
    const { file } = views[breaks.find((view) => view > 0) ?? 0];
    report.warn('poor', `The object cannot be followed into ${file}: it was knocked, or the disk jumped. Scan again.`);
  }
}

function reportRig(
  report: Report,
  { views, found, reduction, scaledBy, scale }: Findings,
  { table, corrected }: RefinedTable,
): void {
  const { figures, notes } = report;
  const focal = found.geometry.camera.fx * reduction;
  figures.focalLengthPixels = focal;
  if (scaledBy !== 'rig') {
    notes.push(
      `With no calibrated disk, the photos gave the axis: the camera looks down by ${elevationOf(table).toFixed(1)}°, ` +
        `with a focal length of ${focal.toFixed(0)} pixels.`,
    );
  }
  if (corrected.includes('axis')) {
    const [aboutX, aboutY, shift] = AXIS.map((slot) => table.values[slot]);
    const lean = Math.hypot(aboutX, aboutY);
    Object.assign(figures, { axisTiltDegrees: lean, axisShiftMm: shift });
    notes.push(
      `The axis was tilted by ${lean.toFixed(2)}° and moved by ${Math.abs(shift).toFixed(2)} mm from the rig's.`,
    );
    if (lean > 1 || Math.abs(shift) > 2)
      report.warn('fair', 'The rig has shifted since it was calibrated. Calibrate again.');
  }
  if (corrected.includes('focal'))
    notes.push(`The focal length was corrected by ${(100 * (focalFactorOf(table) - 1)).toFixed(1)} %.`);
  if (corrected.includes('wobble')) {
    const [tilt, shift] = [WOBBLE.slice(0, 2), WOBBLE.slice(2)].map((parts) =>
      rms(views.map((_, view) => Math.hypot(...parts.map((part) => table.values[slotOf(view, part)])))),
    );
    Object.assign(figures, { wobbleDegrees: tilt, wobbleMm: scale * shift });
    notes.push(
      `The disk wobbled by ${tilt.toFixed(2)}° and ${(scale * shift).toFixed(2)} mm RMS; this was allowed for.`,
    );
  }
}

function reportCoverage(report: Report, { views, photoCount, found, surface, scaledBy }: Findings): void {
  const angles = found.geometry.angles.toSorted((a, b) => a - b);
  const gap = Math.max(...angles.map((angle, i) => (angles[i + 1] ?? angles[0] + 360) - angle));
  if (views.length < photoCount)
    report.notes.push(
      `${views.length} of the ${photoCount} photos were used: the rest repeat them or lie close between.`,
    );
  if (gap > WIDEST_GAP)
    report.warn('fair', `No photo was taken over ${gap.toFixed(0)}° of the turn. Scan the whole turn.`);
  if (surface.texturedShare < 0.5 && surface.outlineAgreement < 0.6) {
    report.warn(
      'poor',
      'The outlines do not fit one shape. Check that rig.json is of this rig, that the object kept still, and that it differs in colour from what is behind it.',
    );
  } else if (surface.texturedShare < 0.5) {
    report.warn(
      'fair',
      'Most of the surface is plain and was measured by its outlines, which miss hollows. For those, use the laser or dust the object with powder.',
    );
  }
  if (surface.texturedShare >= 0.5 && surface.outlineAgreement < 0.65) {
    report.warn(
      'fair',
      'The object is hard to tell from the disk or the room, so parts may be missing. Use a plain disk and backdrop of another colour.',
    );
  }
  if (surface.measuredShare < 0.8) {
    const missed = (100 * (1 - surface.measuredShare)).toFixed(0);
    report.warn(
      surface.measuredShare < 0.5 ? 'poor' : 'fair',
      `About ${missed} % of the surface in view could not be measured. Use softer light and a backdrop of another colour.`,
    );
  }
  if (scaledBy === 'length') report.notes.push('The scale comes from the length that was given.');
  if (scaledBy === 'nothing') {
    report.warn(
      'poor',
      `The size is unknown, so the height was set to ${ASSUMED_LENGTH.mm} mm. Give the object's height or width, or calibrate the rig.`,
    );
  }
}

export function reportOn(findings: Findings): Omit<Reconstruction, 'cloud'> {
  const { views, found, surface, scale } = findings;
  const report = new Report();
  // What the features still miss by, the poses and the lens cannot explain; the surface shares a part of that.
  const unexplained = 0.3 * (found.refined?.error ?? 0) * footprintOf(found.geometry);
  const uncertaintyMm = scale * Math.hypot(surface.deviation, unexplained);
  const { measuredShare, texturedShare, outlineAgreement } = surface;
  Object.assign(report.figures, {
    views: views.length,
    tracks: found.trackCount,
    uncertaintyMm,
    measuredShare,
    texturedShare,
    outlineAgreement,
    reversed: found.reversed,
  });
  if (found.reversed) {
    report.notes.push('The disk turned the other way from the angles in scan.json, so they were negated.');
    report.warn('good', "Reverse the motor's direction, or calibrate the rig again.");
  }
  if (found.refined) for (const part of [reportAngles, reportFaults, reportRig]) part(report, findings, found.refined);
  else report.notes.push('The object has too little texture to check the angles, so they were taken as commanded.');
  reportCoverage(report, findings);
  const summary = `${views.length} photos place a typical point to about ${uncertaintyMm.toPrecision(2)} mm, apart from any error in the scale.`;
  return {
    quality: { grade: report.grade, summary, advice: report.advice },
    uncertaintyMm,
    notes: report.notes,
    figures: report.figures,
  };
}
