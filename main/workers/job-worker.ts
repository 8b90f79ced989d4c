import { answerJobs } from '../../app/parallel/job.ts';
import { Peer } from '../../app/parallel/peer.ts';
import { cadJobs } from '../cad/jobs.ts';
import { calibrationJobs } from '../calibration/jobs.ts';
import { deviceJobs } from '../devices/jobs.ts';
import { libraryJobs } from '../library/jobs.ts';
import { reconstructionJobs } from '../reconstruct/jobs.ts';
import { registrationJobs } from '../registration/jobs.ts';
import { createPool, linkToParent } from './node-link.ts';

new Peer(
  linkToParent(),
  answerJobs(
    [...libraryJobs, ...reconstructionJobs, ...registrationJobs, ...calibrationJobs, ...deviceJobs, ...cadJobs],
    createPool(),
  ),
);
