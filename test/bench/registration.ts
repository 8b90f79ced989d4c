import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inMillimetres, readPoints } from '../../app/formats/read-points.ts';
import { compose, invert, vectorFromRotation } from '../../app/geometry/rigid.ts';
import { length, toDegrees } from '../../app/geometry/vec3.ts';
import { alignByIcp } from '../../app/registration/icp.ts';

const turnOf = (rows) => ({ rotation: rows.slice(0, 3).flatMap((row) => row.slice(0, 3)), translation: [0, 0, 0] });

export default async function (bench) {
  const path = (name) => join(bench.data, 'real', 'bunny', name);
  const poses = JSON.parse(readFileSync(path('poses.json'), 'utf8'));
  const names = ['bun045.ply', 'bun000.ply'];
  const [moving, fixed] = names.map(
    (name) => inMillimetres(readPoints(readFileSync(path(name)), name).cloud, 'm').positions,
  );
  const began = performance.now();
  const { fixedFromMoving } = alignByIcp(moving, fixed);
  const seconds = (performance.now() - began) / 1000;
  const peer = await bench.peer('icp', ...names.map(path));
  bench.ratio('ICP of bun045 onto bun000, normals included', seconds, peer.icpSeconds);
  const truth = compose(invert(turnOf(poses[names[1]])), turnOf(poses[names[0]]));
  const degreesOff = (pose) => toDegrees(length(vectorFromRotation(compose(invert(truth), pose).rotation))).toFixed(3);
  bench.print(
    `From Stanford's pose: ours ${degreesOff(fixedFromMoving)}°, the peer's ${degreesOff(turnOf(peer.pose))}°`,
  );
  await bench.turnstone(
    'five bunny scans, no initial pose',
    'register',
    ...Object.keys(poses).map(path),
    '--unit',
    'm',
    '--out',
    join(bench.scratch, 'bunny.ply'),
  );
}
