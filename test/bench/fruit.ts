import { join } from 'node:path';

/** The methods for fruit and vessels, on clouds of 60,000 points. */
export default async function (bench) {
  const cases = [
    ['pear', 'sections'],
    ['pear', 'spherical'],
    ['vase', 'cylindrical'],
  ];
  for (const [shape, method] of cases) {
    const [cloud, out] = [
      join(bench.data, 'synthetic-clouds', shape, 'cloud.ply'),
      join(bench.scratch, `${shape}-${method}.step`),
    ];
    const { report } = await bench.turnstone(`${shape} by ${method}`, 'fit', cloud, '--method', method, '--out', out);
    bench.print(
      `degrees ${report.degrees.join(', ')}, ${report.controlPoints} control points, ${report.deviation.rms.toFixed(4)} mm RMS`,
    );
  }
}
