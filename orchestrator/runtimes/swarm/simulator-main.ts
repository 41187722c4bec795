/** The program of a job's task. It is sent runs one after another, and answers each with its outcome. */

import { deserialize, serialize } from 'node:v8';
import { encodeFrame, FrameReader } from '../../../router-image/control/frames.js';
import { processLog } from '../../../router-image/control/log.js';
import { runJob } from '../../experiments/series/job.js';
import type { Job } from '../../experiments/series/job.js';

/** Without an error, the frame's body is the outcome. */
export interface Answer {
  error?: string;
}

async function answer(job: Job): Promise<void> {
  try {
    process.stdout.write(encodeFrame({} satisfies Answer, serialize(await runJob(job))));
  } catch (error) {
    process.stdout.write(encodeFrame({ error: (error as Error).message } satisfies Answer));
  }
}

processLog('simulator');
const reader = new FrameReader((_, body) => void answer(deserialize(body) as Job));
process.stdin.on('data', (chunk: Buffer) => reader.push(chunk));
