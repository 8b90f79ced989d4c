import { join } from 'node:path';

export default async function (bench) {
  const [board, apple] = ['calibration', 'apple-laser'].map((name) => join(bench.data, 'rendered', name));
  await bench.turnstone('calibration', 'calibrate', board, '--out', join(bench.scratch, 'rig.json'));
  const { seconds } = await bench.turnstone(
    'laser apple',
    'reconstruct',
    apple,
    '--out',
    join(bench.scratch, 'apple.ply'),
  );
  const peer = await bench.peer('laser', apple, join(bench.scratch, 'peer.ply'));
  bench.ratio('laser apple', seconds, peer.seconds);
}
