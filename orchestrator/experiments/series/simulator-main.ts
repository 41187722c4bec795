/** The program that runs a series' jobs on another host. It is sent runs one after another, and answers each with its outcome. */

import { deserialize, serialize } from 'node:v8';
import { encodeFrame, FrameReader } from '../../../router-image/control/frames.js';
import { processLog } from '../../../router-image/control/log.js';
import { runJob } from './job.js';
import type { Job } from './job.js';
import type { JobAnswer } from '../../runtimes/job-pool.js';

async function answer(job: Job): Promise<void> {
  try {
    process.stdout.write(encodeFrame({} satisfies JobAnswer, serialize(await runJob(job))));
  } catch (error) {
    process.stdout.write(encodeFrame({ error: (error as Error).message } satisfies JobAnswer));
  }
}

processLog('simulator');
const reader = new FrameReader((_, body) => void answer(deserialize(body) as Job));
process.stdin.on('data', (chunk: Buffer) => reader.push(chunk));
