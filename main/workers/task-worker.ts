import { Peer } from '../../app/parallel/peer.ts';
import { answerTasks } from '../../app/parallel/worker-pool.ts';
import { stereoTasks } from '../../app/stereo/tasks.ts';
import { readImage } from '../../native-bridge/images/read-image.ts';
import { linkToParent } from './node-link.ts';

const lists = [
  async () => stereoTasks,
  async () => (await import('../../app/laser/tasks.ts')).laserTasks,
  async () => (await import('../../app/fitting/tasks.ts')).fittingTasks,
  async () => (await import('../../app/calibration/tasks.ts')).calibrationTasks,
  async () => (await import('../devices/tasks.ts')).deviceTasks,
];

new Peer(linkToParent(), answerTasks(lists, { readImage }));
