import '../station/no-eval.ts';
import { fittingTasks } from '../../app/fitting/tasks.ts';
import { Peer } from '../../app/parallel/peer.ts';
import { NO_IMAGES } from '../../app/parallel/task.ts';
import { answerTasks } from '../../app/parallel/worker-pool.ts';
import { linkToParent } from './worker-link.ts';

new Peer(linkToParent(), answerTasks([async () => fittingTasks], NO_IMAGES));
