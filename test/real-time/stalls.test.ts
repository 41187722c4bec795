import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { netnsRuntime } from '../../orchestrator/runtimes/netns/index.js';
import { needsRoot, needsRuntime, quick } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const options = { ...needsRoot(), ...(await needsRuntime('netns')) };
const RING = { generate: 'ring', routers: 3 };

/** Runs a scenario, and stops r2's process for a time once time zero has passed. */
async function withStoppedRouter(scenario, stopMs) {
  let [lab, stopped] = [];
  const runtime = { ...netnsRuntime, start: async (...args) => (lab = await netnsRuntime.start(...args)) };
  async function stop() {
    const pid = Number(/--target=(\d+)/.exec(lab.execTarget(1).prefix.join(' '))[1]);
    process.kill(pid, 'SIGSTOP');
    await sleep(stopMs);
    process.kill(pid, 'SIGCONT');
  }
  const { result } = await simulate(scenario, {
    runtime,
    onRow: () => void (stopped ??= stop()),
    beforeStop: () => stopped,
  });
  return result.fidelity;
}

t.test('a router under a cpu limit that stands still spoils the result', { ...options }, async (t) => {
  // The stop outlasts the run, so that word of it comes after the end.
  const scenario = quick(RING, { duration: '5s', sampleInterval: '100ms' }, { cpu: 0.1 });
  const { trustworthy, warnings } = await withStoppedRouter(scenario, 6000);
  t.notOk(trustworthy);
  const [, length] = /Router r2 stalled for ([\d.]+) s at [\d.]+ s.*Raise cpu/.exec(warnings.join()) ?? [];
  t.ok(Number(length) > 5.5, `it stood for 6 s, less what was left of a sleep: ${length}`, { warnings });
});

t.test('modelled processing is no stall', { ...options }, async (t) => {
  const scenario = quick(
    RING,
    { events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 40 }], duration: '5s' },
    { processing: { packet: '0s', lsa: '100ms' } },
  );
  const { result, observer } = await simulate(scenario, { runtime: netnsRuntime });
  t.ok(observer.loads[0].count('busyMs') > 3000, 'one update keeps a router busy for seconds');
  // Only a host that is too busy to run the routers at all can stall them here.
  const warnings = result.fidelity.warnings.join();
  const skip = /saturated.*stalled/.test(warnings) && 'other work kept the host busy';
  t.notMatch(warnings, /stalled/, 'no stall is reported', { skip });
});
