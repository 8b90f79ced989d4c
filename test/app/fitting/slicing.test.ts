import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import DxfParser from 'dxf-parser';
import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import { Moments } from '../../../app/fitting/slicing/moments.ts';
import { areaOf, hasCrossing, polygonContour, regionsOf } from '../../../app/fitting/slicing/outline.ts';
import { PointGrid } from '../../../app/fitting/slicing/point-grid.ts';
import { principalBox } from '../../../app/fitting/slicing/principal-box.ts';
import { sectionOf } from '../../../app/fitting/slicing/section.ts';
import { endOf, startOf } from '../../../app/fitting/slicing/segment.ts';
import { measureBand, thinBand } from '../../../app/fitting/slicing/thin.ts';
import { traceProfile } from '../../../app/fitting/slicing/trace.ts';
import { writeDxf } from '../../../app/formats/write/dxf.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { tessellate } from '../../../app/nurbs/tessellate.ts';
import { scratchFolder, turnstone, turnstoneJson } from '../../support/cli.ts';
import { ring } from '../../support/exact-models.ts';
import { disc, extruded, rectangle, scanOf, without } from '../../support/parts.ts';

function band(count, noise, pointAt) {
  const random = seededRandom(3);
  const points = Array.from({ length: count }, () => pointAt(random.uniform()));
  return Float64Array.from(points.flat(), (value) => value + noise * random.gaussian());
}

const oval = (a, b) => (t) => [a * Math.cos(2 * Math.PI * t), b * Math.sin(2 * Math.PI * t)];
const kindsOf = (contour) => contour.segments.map((segment) => segment.kind);

test('the grid finds the same neighbours as a search of every point', () => {
  const points = band(500, 2, oval(10, 3));
  const grid = new PointGrid(points);
  for (const [x, y, radius] of [
    [0, 0, 3],
    [9, 1, 1],
    [40, 0, 29],
    [0, 0, 100],
  ]) {
    const near = [...Array(500).keys()].filter((i) => Math.hypot(points[2 * i] - x, points[2 * i + 1] - y) <= radius);
    expect([...grid.found.slice(0, grid.within(x, y, radius)).sort()]).toEqual(near);
  }
});

test("running moments give a short arc's circle and its error", () => {
  const points = band(400, 0.01, (t) => [100 + 8 * Math.cos(t), 50 + 8 * Math.sin(t)]);
  const moments = new Moments([points[0], points[1]]);
  for (let i = 0; i < points.length; i += 2) moments.add(points[i], points[i + 1]);
  const { centre, radius } = moments.circle();
  const errors = Array.from(
    { length: 400 },
    (_, i) => Math.hypot(points[2 * i] - centre[0], points[2 * i + 1] - centre[1]) - radius,
  );
  expect(radius).toBeCloseTo(8, 1);
  expect(moments.circleError() / (400 * rms(errors) ** 2)).toBeCloseTo(1, 2);
});

test.each([0.02, 0.4])('thinning adapts its radius to a band of deviation %s', (noise) => {
  const grid = new PointGrid(band(6000, noise, oval(20, 20)));
  const nodes = thinBand(grid, measureBand(grid).radius);
  expect(nodes.length).toBeGreaterThan(40);
  expect(rms(nodes.map(({ point }) => Math.hypot(...point) - 20))).toBeLessThan(0.5 * noise);
});

test('a corner stays sharp, and a free curve is one spline', () => {
  const [dee] = traceProfile(
    band(4000, 0.03, (t) => (t < 0.4 ? [0, 50 * t - 10] : oval(10, 10)((t - 0.7) / 1.2))),
    { toleranceMm: 0 },
  );
  expect(kindsOf(dee).sort()).toEqual(['arc', 'line']);
  for (const [i, segment] of dee.segments.entries()) {
    const [x, y] = endOf(segment);
    expect(Math.hypot(x, Math.abs(y) - 10)).toBeLessThan(0.02);
    expect(startOf(dee.segments[1 - i])).toEqual([expect.closeTo(x, 9), expect.closeTo(y, 9)]);
  }
  const [ellipse] = traceProfile(band(4000, 0.03, oval(12, 7)), { toleranceMm: 0 });
  expect([ellipse.closed, kindsOf(ellipse)]).toEqual([true, ['spline']]);
  expect(Math.abs(areaOf(ellipse))).toBeCloseTo(Math.PI * 12 * 7, 0);
});

test('points in clumps, as scan lines leave them, still make one loop', () => {
  const loops = traceProfile(
    band(6000, 0.03, (t) => oval(20, 20)(Math.floor(90 * t) / 90)),
    { toleranceMm: 0 },
  );
  expect(loops.map(kindsOf)).toEqual([['arc']]);
});

test('nested loops are outline, hole and island', () => {
  const points = Float64Array.from([5, 20, 12].flatMap((radius) => [...band(1500, 0.03, oval(radius, radius))]));
  const regions = regionsOf(traceProfile(points, { toleranceMm: 0 }));
  const radii = regions.map((region) =>
    region.map(({ segments: [arc] }) => Math.round(arc.radius) * Math.sign(arc.sweep)),
  );
  expect(radii).toEqual([[20, -12], [5]]);
  expect(hasCrossing(regions.flat())).toBe(false);
  expect(
    hasCrossing([
      polygonContour(
        [
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ],
        true,
      ),
    ]),
  ).toBe(true);
});

test('the principal box follows a part in any pose', () => {
  const { cloud } = scanOf(extruded(rectangle(50, 24), -4, 4), { count: 20_000 });
  for (const [i, side] of principalBox(cloud.positions).sides.entries())
    expect(side).toBeCloseTo([50.3, 24.5, 8.2][i], 0);
});

test("a mesh's section is its exact cut", () => {
  const { profile } = sectionOf(tessellate(ring(20, 5).model.faces, 0.005), { normal: [0, 0, 1], distance: 3 });
  expect(profile.map(({ segments }) => segments.map((arc) => arc.radius))).toEqual([
    [expect.closeTo(24, 1)],
    [expect.closeTo(16, 1)],
  ]);
});

test('a spline and a clockwise arc survive DXF', () => {
  const [ellipse] = traceProfile(band(1000, 0.01, oval(12, 7)), { toleranceMm: 0 });
  const arc = { kind: 'arc', centre: [1, 2], radius: 3, start: 90, sweep: -120 };
  const { entities, header } = new DxfParser().parseSync(writeDxf([ellipse, { segments: [arc], closed: false }]));
  expect(header.$INSUNITS).toBe(4);
  expect(entities[0].knotValues.length).toBe(entities[0].controlPoints.length + 4);
  expect(entities[0].controlPoints[0].x).toBeCloseTo(startOf(ellipse.segments[0])[0], 6);
  expect([entities[1].startAngle, entities[1].endAngle]).toEqual([
    expect.closeTo((11 * Math.PI) / 6),
    expect.closeTo(Math.PI / 2),
  ]);
});

test('turnstone section draws a drafted plate with lines, arcs and a hole', async () => {
  const plate = extruded(without(rectangle(40, 30, 6), disc(5, -8, 2)), 0, 6, 10);
  const { positions } = scanOf(plate, { count: 25_000, posed: false }).cloud;
  const [cloud, dxf, svg] = ['plate & co.xyz', 'cut.dxf', 'cut.svg'].map((name) => join(scratchFolder(), name));
  writeFileSync(cloud, Array.from(positions, (value, i) => value + (i % 3 === 2 ? '\n' : ' ')).join(''));
  const report = await turnstoneJson('section', cloud, '--normal', 'z', '--at', 3, '--out', dxf, '--out', svg);
  const inset = 3 * Math.tan(Math.PI / 18);
  const area = (40 - 2 * inset) * (30 - 2 * inset) - (4 - Math.PI) * (6 - inset) ** 2 - Math.PI * (5 + inset) ** 2;
  expect([report.outlines, report.holes, report.open]).toEqual([1, 1, 0]);
  expect(report.area / area).toBeCloseTo(1, 2);
  const { entities } = new DxfParser().parseSync(readFileSync(dxf, 'utf8'));
  expect(
    entities
      .map(({ type }) => type[0])
      .sort()
      .join(''),
  ).toBe('AAAACLLLL');
  expect(entities.at(-1)).toMatchObject({
    layer: 'HOLES',
    radius: expect.closeTo(5 + inset, 1),
    center: { x: expect.closeTo(-8, 1) },
  });
  const drawing = new DOMParser().parseFromString(readFileSync(svg, 'utf8'), 'image/svg+xml');
  expect(drawing.querySelector('title').textContent).toBe('plate & co');
  expect(drawing.querySelector('path').getAttribute('d').match(/Z/g)).toHaveLength(2);
  expect(Number.parseFloat(drawing.documentElement.getAttribute('width'))).toBeCloseTo(44 - 2 * inset, 1);

  const miss = await turnstone('section', cloud, '--normal', 'z', '--at', 50, '--out', dxf);
  expect([miss.code, miss.stderr]).toEqual([2, expect.stringContaining('cuts no curve')]);
});
