import { join } from 'node:path';
import { median } from '../../app/geometry/statistics.ts';
import { toGrey } from '../../app/image/image.ts';
import { matchRectified } from '../../app/stereo/matching/match-rectified.ts';
import { readImage } from '../../native-bridge/images/read-image.ts';

const MOST_DISPARITY = 64;

/** `disp2.png` holds four times the left image's disparity, and 0 where it is unknown. */
async function measurePair(bench, name) {
  const folder = join(bench.data, 'real', 'stereo-pairs', name);
  const [left, right, truth] = await Promise.all(
    ['im2', 'im6', 'disp2'].map((stem) => readImage(folder, `${stem}.png`)),
  );
  const found = matchRectified(left, right, MOST_DISPARITY);
  const known = Array.from(toGrey(truth).data, (value, i) => [value / 4, found[i]]).filter(([value]) => value > 0);
  const errors = known.map(([value, ours]) => Math.abs(ours - value)).filter(Number.isFinite);
  const covered = ((100 * errors.length) / known.length).toFixed(1);
  bench.print(`${name}: median disparity error ${median(errors).toFixed(3)} px over ${covered} % of the known pixels`);
}

export default async function (bench) {
  for (const name of ['cones', 'teddy']) await measurePair(bench, name);
  const pear = join(bench.data, 'rendered', 'pear-photos');
  const { seconds } = await bench.turnstone(
    'photo pear',
    'reconstruct',
    pear,
    '--out',
    join(bench.scratch, 'pear.ply'),
  );
  bench.ratio('photo pear', seconds, (await bench.peer('stereo', pear, join(bench.scratch, 'peer.ply'))).seconds);
}
