/** `flap-memory [MINUTES]` flaps a link and external routes, and fails if a router's memory keeps growing. */

import { readFileSync } from 'node:fs';
import { runPlan } from '../orchestrator/experiments/run-plan.js';
import { chooseRuntime } from '../orchestrator/runtimes/index.js';
import type { RealTimeRuntime } from '../orchestrator/runtimes/real-time/start.js';
import { loadScenarioObject } from '../orchestrator/planner/load.js';

/** In two minutes, a leak of one pointer for each flushed LSA hides in the heap's own swings. */
const SECONDS = 60 * Number(process.argv[2] ?? 5);
const PERIOD_MS = 200;
const MOST_GROWTH = 1.15;

const flap = { at: '0s', type: 'flap', period: `${PERIOD_MS}ms`, times: (1000 * SECONDS) / PERIOD_MS };
const ospf = { helloInterval: '50ms', deadInterval: '4s', minLsInterval: '50ms', minLsArrival: '10ms' };
const { plan } = loadScenarioObject({
  topology: { generate: 'ring', routers: 3 },
  defaults: { router: { ospf: { ...ospf, spfThrottle: { max: '50ms' } } } },
  events: [
    { ...flap, links: ['r1-r2'] },
    { ...flap, routers: ['r3'], prefixes: 1000 },
  ],
});

const netns = (await chooseRuntime('netns')).runtime as RealTimeRuntime;
const readingsKb: number[] = [];
let pid = 0;

const { result } = await runPlan(plan, {
  runtime: {
    ...netns,
    async start(...request) {
      const lab = await netns.start(...request);
      pid = lab.processes.routers[0].pid;
      return lab;
    },
  },
  onRow({ seconds }) {
    if (seconds < SECONDS)
      readingsKb.push(Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]));
  },
});

// The first half is for the compiler and the heap to find their size.
const peaks = [0, 1, 2, 3].map((quarter) =>
  Math.max(...readingsKb.slice((quarter * readingsKb.length) / 4, ((quarter + 1) * readingsKb.length) / 4)),
);
const flat = peaks[3] <= Math.max(peaks[0], peaks[1]) * MOST_GROWTH;
console.log(
  `A router's peak memory in each quarter of ${flap.times} flaps: ${peaks.join(', ')} kB: ${flat ? 'flat' : 'GROWING'}`,
);
if (!result.metrics.converged)
  console.log(`The network did not converge: ${result.message ?? result.notConverged.at(0)?.reason}`);
process.exitCode = flat && result.metrics.converged ? 0 : 1;
