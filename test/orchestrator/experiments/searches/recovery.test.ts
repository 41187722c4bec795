import t from 'tap';
import { judgeWatch, recovery } from '../../../../orchestrator/experiments/searches/recovery.js';
import { here, ring } from './networks.js';

const verdictOf = async (t, scenario) => (await recovery(scenario, here(t))).result;
const lossy = (more) =>
  ring(3, { events: [{ type: 'link-change', links: 'all', loss: '80%', ...more }], timeout: '40s' });

t.test('a network recovers by itself, or once its trigger is withdrawn', async (t) => {
  t.match(await verdictOf(t, ring(3)), { recovery: { verdict: 'no-collapse' }, runs: 1 });
  t.match(await verdictOf(t, lossy({ for: '12s' })), { recovery: { verdict: 'recovers-unaided' }, runs: 1 });
  t.match(await verdictOf(t, lossy()), {
    status: 'passed',
    recovery: { verdict: 'recovers-when-withdrawn', withdrawnAtSeconds: 40, recoverySeconds: Number },
  });
});

t.test('a line that cannot carry the retransmissions stays down after the trigger has passed', async (t) => {
  // The 100 LSAs take 3.6 s of the line, and are sent again every 100 ms.
  const { status, recovery: found } = await verdictOf(t, {
    coldStart: 'skip',
    sampleInterval: '1s',
    topology: { routers: [{ name: 'a', externals: 100 }, 'b'], links: [{ ends: ['a', 'b'], rate: '8kbit' }] },
    defaults: { router: { ospf: { helloInterval: '1s', retransmitInterval: '100ms' } } },
    events: [{ type: 'refresh', window: '0s' }],
    timeout: '30s',
  });
  t.equal(status, 'failed');
  t.match(found, { verdict: 'sustains-itself', withdrawnAtSeconds: null, watched: { seconds: 600 } });
});

t.test('a backlog that drains, however slowly it gets there, is not called self-sustaining', async (t) => {
  const watch = (backlog, retransmissions) =>
    judgeWatch(
      Array.from({ length: 101 }, (_, seconds) => ({
        seconds,
        adjacencyLosses: 3,
        retransmissions: retransmissions(seconds),
        unacknowledged: backlog(seconds),
        adjacenciesExpected: 4,
        adjacenciesUp: 4,
      })),
      0,
    ).verdict;
  t.equal(
    watch(
      () => 500,
      (seconds) => 9 * seconds,
    ),
    'sustains-itself',
  );
  t.equal(
    watch(
      (seconds) => 500 - 4 * seconds,
      (seconds) => 9 * seconds,
    ),
    'undecided',
  );
  t.equal(
    watch(
      () => 500,
      () => 9,
    ),
    'undecided',
  );
});
