/** A timer that is running when its setting changes follows the new setting. */

import t from 'tap';
import { MECHANISMS } from '../../../router-image/mechanisms/index.js';
import { simulate } from '../../support/simulate.js';
import { externalLsa, lan, pair } from '../../support/wires.js';

/** At every router, for the router and for each of its interfaces. */
function change(net, settings, names = net.nodes.map(({ name }) => name)) {
  const mechanisms = Object.entries(settings).filter(([key]) => MECHANISMS.some((each) => each.key === key));
  const changed = (holder) => {
    const all = Object.entries({ ...holder.settings.mechanisms, ...Object.fromEntries(mechanisms) });
    const on = Object.fromEntries(all.filter(([, value]) => value !== null));
    return { ...holder, settings: { ...holder.settings, ...settings, mechanisms: on } };
  };
  for (const name of names)
    net.reconfigure(name, (config) => ({ ...changed(config), interfaces: config.interfaces.map(changed) }));
  return net;
}

const FAST = { helloIntervalMs: 1000, deadIntervalMs: 4000 };
const SLOW = { helloIntervalMs: 10_000, deadIntervalMs: 40_000 };
const times = (items) => items.map(({ atMs }) => Math.round(atMs));
const electedAtMs = (net) => times(net.eventsOf('a', 'interface'))[0];

t.test('the Wait timer runs for the new dead interval, shorter or longer', async (t) => {
  t.equal(electedAtMs(change(lan(['a', 'b']).run(1000).mark(), FAST).run(60_000)), 4000);
  const quick = lan(['a', 'b'], { helloInterval: '1s' });
  t.equal(electedAtMs(change(quick.run(1000).mark(), SLOW).run(60_000)), 40_000);
});

t.test('another change leaves the Wait timer alone', async (t) => {
  t.equal(electedAtMs(lan(['a', 'b']).run(1000).mark().setCost('a', 7).run(60_000)), 39_000);
});

t.test('a link-change during the wait brings the election forward', async (t) => {
  const routers = ['a', 'b', 'c'];
  const { log } = await simulate({
    topology: { routers, lans: [{ name: 'office', routers }] },
    events: [
      { at: '2s', type: 'link-down', links: ['office'], for: '3s' },
      { at: '7s', type: 'link-change', links: ['office'], ospf: { helloInterval: '2s' } },
    ],
  });
  const { seconds } = log.find((entry) => entry.type === 'election' && entry.seconds > 7);
  t.equal(Math.round(seconds), 7 + 4 * 2);
});

t.test('a silent neighbour is given up after the new dead interval', async (t) => {
  const shorter = change(pair().converge().drop('b', 'all'), FAST).run(60_000);
  t.same(times(shorter.losses('a')), [4000]);
  const longer = change(pair({ helloInterval: '1s' }).converge().drop('b', 'all'), SLOW).run(60_000);
  const [atMs] = times(longer.losses('a'));
  t.ok(atMs >= 39_000 && atMs <= 40_001, 'counted from its last Hello');
});

t.test(
  'a live neighbour outlasts a change of intervals, and none of its Hellos counts as missed',
  async (t) => {
    for (let afterMs = 0; afterMs < 10_000; afterMs += 2500) {
      const net = change(pair({ congestionDetection: true }).converge().run(afterMs), FAST).run(60_000);
      t.same(
        net.events.filter(({ type }) => type !== 'spf'),
        [],
      );
    }
  },
);

t.test('the next Hello comes within the new interval', async (t) => {
  const net = change(pair().converge(), FAST).run(5000);
  t.equal(net.sent('a', 'hello').length, 5);
});

for (const [type, lost] of [
  ['dd', (net) => net.drop('b', 'dd')],
  ['request', (net) => net.drop('b', 'update')],
  ['update', (net) => net.converge().drop('b', 'ack').inject('a', 1)],
]) {
  t.test(`an unanswered ${type} is sent again by the new retransmit interval`, async (t) => {
    for (const retransmitIntervalMs of [2000, 30_000]) {
      const net = lost(pair({ retransmitInterval: '10s' }));
      while (net.sent('a', type).length === 0) net.run(100);
      change(net.run(500), { retransmitIntervalMs }).run(40_000);
      // Other LSAs may be on their way too, each by its own timer.
      const [first, ...later] = times(net.sent('a', type));
      t.equal(later[0] - first, retransmitIntervalMs);
    }
  });
}

t.test('a delayed acknowledgement goes out by the new delay', async (t) => {
  const net = pair({ ackDelay: '2s' }).converge().forgeUpdate('a', externalLsa(0x01010101)).run(100);
  t.same(times(change(net, { ackDelayMs: 300 }).run(5000).sent('b', 'ack')), [301]);
});

t.test('an SPF run that is waiting is planned by the new throttle', async (t) => {
  const net = pair().converge();
  change(net, { spfThrottle: { startMs: 20_000, incrementMs: 20_000, maxMs: 20_000 } }).run(1000);
  change(net, { spfThrottle: { startMs: 200, incrementMs: 200, maxMs: 200 } }).run(30_000);
  t.same(times(net.eventsOf('a', 'spf')), [1200]);
});

const ownSequence = (net) => Number(net.lsas('a', 1).find(({ id }) => id === '10.255.0.1').sequence);

t.test('LSAs are refreshed by the new interval, under every strategy', async (t) => {
  for (const refresh of [
    { strategy: 'per-lsa' },
    { strategy: 'sweep' },
    { strategy: 'group', groupMs: 1000 },
  ]) {
    const net = change(pair(), { refresh }).converge();
    const before = ownSequence(net);
    change(net, { refreshIntervalMs: 200_000 }).run(200_000);
    t.equal(ownSequence(net) - before, 1, refresh.strategy);
  }
});

t.test('an LSA that waits out MinLSInterval, or its throttle, goes by the new setting', async (t) => {
  const lsaThrottle = { startMs: 0, incrementMs: 60_000, maxMs: 60_000 };
  for (const slow of [{ minLsIntervalMs: 60_000 }, { lsaThrottle }]) {
    const net = change(pair().converge(), slow).setCost('a', 2).run(1000).setCost('a', 3).run(1000);
    change(net, { minLsIntervalMs: 3000, lsaThrottle: null }).run(70_000);
    t.same(net.lsaTimes('a', 1).map(Math.round), [0, 3000]);
  }
});

t.test('a damped link comes back by the new ceiling, or when damping is switched off', async (t) => {
  const flapDamping = { halfLifeMs: 100_000, suppress: 1, reuse: 0.25, maxMs: 200_000 };
  for (const [after, upMs] of [
    [null, 2000],
    [{ ...flapDamping, maxMs: 9000 }, 9000],
    [flapDamping, 200_000],
  ]) {
    const net = change(pair().converge(), { flapDamping }).carrier('a-b', false).run(1000);
    change(net.carrier('a-b', true).run(1000), { flapDamping: after }).run(250_000);
    t.same(times(net.eventsOf('a', 'interface')), [0, upMs]);
  }
});

t.test('a router that was to stay in overflow leaves it once it is given a time', async (t) => {
  const limit = (exitAfterMs) => ({ externalLimit: { lsas: 3, exitAfterMs } });
  const net = change(pair().converge(), limit(null), ['a']).inject('a', '30.0.0.0/8').run(10_000);
  net.inject('b', '31.0.0.0/8').inject('b', '32.0.0.0/8').run(10_000).withdraw('b', '31.0.0.0/8');
  t.same(net.withdraw('b', '32.0.0.0/8').run(60_000).externals('b'), []);
  t.same(change(net, limit(5000), ['a']).run(10_000).externals('b'), ['30.0.0.0/8']);
});
