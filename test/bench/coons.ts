import { USUAL_PLAN } from '../../app/fitting/coons/network.ts';
import { remeasure } from '../../app/fitting/coons/remeasure.ts';
import { reliefHeight } from '../../native-bridge/virtual/relief.ts';
import { sensorOver, uniformGrid, uniformLines, worstPatch } from '../support/relief.ts';

/** Readings against accuracy on the virtual panel, for the live scan and for what it would replace. */
export default async function (bench) {
  const { network, readings, passes } = await remeasure(sensorOver(reliefHeight), USUAL_PLAN);
  const show = (label, scan) =>
    bench.print(
      `${label.padEnd(44)}${String(scan.readings).padStart(6)} readings, worst patch ${worstPatch(network.patches, scan.heightAt, reliefHeight).toFixed(3)} mm`,
    );
  show(`live, patches ${passes.map(({ patches }) => patches).join(' > ')}`, {
    readings,
    heightAt: (x, y) => network.heightAt(x, y),
  });
  for (const spacing of [2, 1.5, 1]) show(`even lines ${spacing} mm apart`, await uniformLines(reliefHeight, spacing));
  for (const pitch of [1, 0.75, 0.6, 0.55, 0.5])
    show(`bicubic through a ${pitch} mm grid, no noise`, uniformGrid(reliefHeight, pitch));
}
