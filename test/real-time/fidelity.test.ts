import { availableParallelism, cpus } from 'node:os';
import { Worker } from 'node:worker_threads';
import t from 'tap';
import { dockerRuntime } from '../../orchestrator/runtimes/docker/index.js';
import { needsRuntime, quick } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const STORM = quick(
  { generate: 'ring', routers: 3 },
  {
    events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 200, rate: '100/s' }],
    duration: '3s',
  },
);
const options = await needsRuntime('docker');

const ticks = () =>
  cpus()
    .map(({ times }) => [times.idle, Object.values(times).reduce((a, b) => a + b)])
    .reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);

t.test('a run on a saturated host is not trustworthy', { ...options }, async (t) => {
  const spin = 'for (const end = Date.now() + 60_000; Date.now() < end; );';
  let hogs;
  t.teardown(() => Promise.all(hogs?.map((hog) => hog.terminate()) ?? []));
  const onRow = () =>
    (hogs ??= Array.from(
      { length: Math.max(availableParallelism(), cpus().length) + 1 },
      () => new Worker(spin, { eval: true }),
    ));
  const { result } = await simulate(STORM, { runtime: dockerRuntime, onRow });
  t.match(result.fidelity, { trustworthy: false, warnings: [/CPU was saturated/] });
});

t.test('the same run on a quiet host is', { ...options }, async (t) => {
  const readings = [];
  const onRow = ({ seconds }) => Number.isInteger(seconds) && readings.push(ticks());
  const { result } = await simulate(STORM, { runtime: dockerRuntime, onRow });
  const idle = readings
    .slice(1)
    .map(([idle, all], index) => (idle - readings[index][0]) / (all - readings[index][1]));
  const skip = Math.min(...idle) < 0.3 && 'other work kept the host busy; run this file alone';
  t.same(result.fidelity, { trustworthy: true, warnings: [] }, 'it is trustworthy', { skip });
});
