import t from 'tap';
import { wiredLinks } from '../../../orchestrator/runtimes/real-time/wiring.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { layOut } from '../../../router-image/fabric/layout.js';
import { bucketLines, bucketOf } from '../../../router-image/fabric/tc-lines.js';

/** How a link between a and b is built on a kernel that has netem: its coupling, and which ends have a delay hop. */
function built(settings, later) {
  const { plan } = loadScenarioObject({
    topology: { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], ...settings }] },
    events: later ? [{ at: '5s', type: 'link-change', links: ['a-b'], ...later }] : [],
  });
  const [{ coupling, ends }] = layOut(
    { links: wiredLinks(plan, false), capture: false, monitors: [] },
    false,
  );
  return [coupling, ...ends.map(({ delayHop }) => delayHop !== null)];
}

t.test('the delay has a device of its own wherever the order of queue and delay matters', async (t) => {
  t.same(built({ rate: '1Mbit', delay: '10ms', loss: '1%' }), ['direct', false, false]);
  t.same(built({ delay: '10ms', jitter: '5ms', reorder: '10%' }), ['direct', false, false]);
  t.same(built({ rate: { a: '1Mbit' }, delay: '10ms', reorder: '10%' }), ['bridge', true, false]);
  t.same(built({ jitter: '5ms' }, { rate: '1Mbit' }), ['bridge', true, true]);
  t.same(built({ rate: '1Mbit' }, { delay: '10ms' }), ['bridge', true, true]);
});

t.test('the relay carries a link that will have more jitter than 4 × (2³¹ − 1) ns', async (t) => {
  t.same(built({ jitter: '8589ms' }), ['direct', false, false]);
  t.same(built({ jitter: '8590ms', rate: '1Mbit' }), ['relay', false, false]);
  t.same(built({}, { jitter: '1m' }), ['relay', false, false]);
});

t.test('a change costs a token bucket none of its packets, and gives it no tokens', async (t) => {
  const end = (mtu, bitsPerSecond, firstTos = null) => ({ mtu, shaping: { bitsPerSecond, firstTos } });
  const before = bucketOf(end(9000, 64_000), null);
  const change = (...to) => bucketLines('eth0', bucketOf(end(...to), before), before);
  t.same(change(9000, 64_000), []);
  t.match(
    change(1500, 32_000),
    { length: 1, 0: /replace .* rate 32000bit burst 9016 / },
    'a long frame fits',
  );
  t.match(change(9000, null), { length: 1, 0: /replace .* tbf/ });
  t.match(change(9000, 64_000, 0xe0), { length: 1, 0: /^filter add .* 0xe0/ });
});
