/** Simulates the scenario on standard input, and prints what that cost beyond loading the program. */

import { readFileSync } from 'node:fs';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { planOf } from '../support/plans.js';

const plan = planOf(JSON.parse(readFileSync(0, 'utf8')));
const lastSecond = plan.actions.at(-1).atMs / 1000;
const held = [];

/** With --expose-gc: what is still in use, at the same point of every minute. */
function onRow({ seconds }) {
  if (!globalThis.gc || seconds % 60 !== 0 || seconds > lastSecond) return;
  // The second waits for the first's sweep of buffers.
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  held.push((heapUsed + arrayBuffers) / 1e6);
}

const [cpuBefore, bytesBefore] = [process.cpuUsage(), process.memoryUsage.rss()];
const { result } = await runPlan(plan, { runtime: simRuntime, onRow });
const { user, system } = process.cpuUsage(cpuBefore);
if (!result.metrics.converged) throw new Error(result.message ?? JSON.stringify(result.notConverged[0]));
const peakBytes = process.resourceUsage().maxRSS * 1024;
const sixth = Math.ceil(held.length / 6);
console.log(
  JSON.stringify({
    cpuSeconds: (user + system) / 1e6,
    peakMegabytes: peakBytes / 1e6,
    addedMegabytes: (peakBytes - bytesBefore) / 1e6,
    ...(held.length > 0 && {
      earlyMegabytes: Math.max(...held.slice(sixth, 2 * sixth)),
      lateMegabytes: Math.max(...held.slice(-sixth)),
    }),
  }),
);
