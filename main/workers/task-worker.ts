import { calibrationTasks } from '../../app/calibration/tasks.ts';
import { fittingTasks } from '../../app/fitting/tasks.ts';
import { laserTasks } from '../../app/laser/tasks.ts';
import { metrologyTasks } from '../../app/metrology/tasks.ts';
import { Peer } from '../../app/parallel/peer.ts';
import { answerTasks } from '../../app/parallel/worker-pool.ts';
import { stereoTasks } from '../../app/stereo/tasks.ts';
import { readImage } from '../../native-bridge/images/read-image.ts';
import { deviceTasks } from '../devices/tasks.ts';
import { linkToParent } from './node-link.ts';

const tasks = [
  ...stereoTasks,
  ...laserTasks,
  ...calibrationTasks,

  ...fittingTasks,
  ...metrologyTasks,
  ...deviceTasks,
];

new Peer(linkToParent(), answerTasks(tasks, { readImage }));
