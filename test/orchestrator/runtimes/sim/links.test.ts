import t from 'tap';
import { fragment, reassemble } from '../../../../orchestrator/runtimes/sim/frames.js';
import { simulate } from '../../../support/simulate.js';

const pair = (link, count, router = {}) => ({
  topology: { generate: 'line', routers: 2 },
  defaults: { link, router },
  events: [{ at: '10s', type: 'inject-externals', routers: ['r1'], count }],
});

t.test('a storm takes as long as its bytes need on a slow line', async (t) => {
  // 1,000 externals are 25 updates of 14 + 20 + 28 + 40 × 36 bytes: 3.0 s at 100 kbit/s.
  const { metrics } = await simulate(pair({ rate: '100kbit', delay: '500ms' }, 1000));
  t.ok(Math.abs(metrics.convergenceSeconds - 3.5) < 0.05, `${metrics.convergenceSeconds} s`);
});

t.test('lost and damaged updates are sent again, and which they are follows the seed', async (t) => {
  const noisy = pair({ loss: '10%', corrupt: '10%' }, 4000, { ospf: { deadInterval: '200s' } });
  const [one, other] = [await simulate(noisy), await simulate({ ...noisy, seed: 2 })];
  t.ok(one.metrics.converged && one.metrics.retransmissions > 400 && one.metrics.packetsRejected > 0);
  t.not(one.metrics.retransmissions, other.metrics.retransmissions);
});

t.test('a long datagram is whole only once every fragment has come, in any order', async (t) => {
  const whole = { bytes: Buffer.from(Array.from({ length: 4000 }, (_, at) => at % 251)), reassembly: null };
  const frames = fragment(whole, 1500);
  t.same(
    frames.map(({ payload }) => payload.length),
    [1480, 1480, 1040],
  );
  t.same(
    [2, 0, 0, 1].map((index) => reassemble(frames[index], 'receiver')),
    [null, null, null, whole.bytes],
  );
});
