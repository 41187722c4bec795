/** The recommendations of RFC 4222, as packets and times. */

import t from 'tap';
import { FIRST_EXTERNAL, externalLsa, gaps, lan, pair, wires } from '../../support/wires.js';

const FAST = { helloInterval: '1s', deadInterval: '4s' };

/** 101 updates reach `b` at once, and each keeps it busy for 100 ms. */
const swamp = (net) => net.converge().slow('b', { lsaMs: 2.5 }).inject('a', 4000);

t.test('§2(1): Hellos wait behind updates unless they have priority', async (t) => {
  t.match(swamp(pair(FAST)).run(9000).losses('b'), [{ cause: 'InactivityTimer' }]);
  for (const authentication of ['none', { type: 'md5', key: 'secret' }]) {
    const net = swamp(
      pair({ ...FAST, packetPriority: 'hello', retransmitInterval: '60s', authentication }),
    ).run(30_000);
    t.same([net.losses('b'), net.externals('b').length, net.count('b', 'drop:replay')], [[], 4000, 0]);
    t.ok(net.count('b', 'packetPriority:overtook') >= 9);
  }
});

t.test(
  '§2(1): with "hello-ack" an acknowledgement passes the queue too, and spares a retransmission',
  async (t) => {
    const resentWith = (packetPriority) =>
      swamp(pair({ packetPriority })).run(10).inject('b', 1).run(9000).status('b').counters.retransmissions;
    t.same([resentWith('hello') > 0, resentWith('hello-ack')], [true, 0]);
  },
);

t.test(
  '§2(1): on sending, updates wait in our queue for a slow line, except under cryptographic authentication',
  async (t) => {
    const sentWith = (authentication) => {
      const net = pair({ packetPriority: 'hello-ack', authentication }, { rate: '64kbit' })
        .converge()
        .inject('a', 400)
        .run(1000);
      return net.sent('a', 'update').length;
    };
    // 64 kbit/s carries 8,000 bytes in that second: five updates of 40, and a sixth that has begun.
    t.equal(sentWith('none'), 6);
    t.ok(sentWith({ type: 'md5', key: 'secret' }) >= 400 / 40);
  },
);

t.test('Appendix C(2): in three classes, a change of topology passes a queue of externals', async (t) => {
  const delayWith = (packetPriority) => {
    const net = swamp(pair({ packetPriority, retransmitInterval: '60s', minLsInterval: '1s' }))
      .run(2000)
      .mark();
    net.setCost('a', 50).run(20_000);
    return net.eventsOf('b', 'spf')[0].atMs;
  };
  t.ok(delayWith('hello-ack') > 7000);
  t.ok(delayWith('three-class') <= 101, 'only the job in hand is waited for');
});

t.test('§2(1): a slow router with much to resend still gets its Hellos out', async (t) => {
  const net = pair({ ...FAST, packetPriority: 'hello-ack' })
    .converge()
    .drop('b', 'ack')
    .inject('a', 4000)
    .run(2000);
  net.slow('a', { lsaMs: 4 }).mark().run(20_000);
  t.ok(net.sent('a', 'update').length > 64, 'each takes 160 ms, and 100 come due together');
  t.ok(Math.max(...gaps(net.sent('a', 'hello').map(({ atMs }) => atMs))) <= 1000 + 2 * 160);
});

t.test(
  '§2(2): any packet on a point-to-point link resets the inactivity timer, but no multicast on a LAN',
  async (t) => {
    const lossesOf = (net) => {
      net.converge().drop('b', 'hello');
      for (let second = 0; second < 10; second++)
        net.forgeUpdate('b', externalLsa(1, { id: FIRST_EXTERNAL + second })).run(1000);
      return net.losses('a').length;
    };
    const on = { ...FAST, anyPacketLiveness: true };
    t.same([pair(FAST), pair(on), lan(['a', 'b'], on)].map(lossesOf), [1, 0, 1]);
  },
);

t.test('§2(3): a lost update is resent after 5, 10, 20, 40 and 40 seconds', async (t) => {
  const gapsWith = (retransmitBackoff) =>
    gaps(
      pair({ retransmitBackoff }).converge().drop('a', 'update').inject('a', 1).run(120_000).lsaTimes('a'),
    );
  t.same(gapsWith(true), [5000, 10_000, 20_000, 40_000, 40_000]);
  t.same(gapsWith({ factor: 3, max: '30s' }), [5000, 15_000, 30_000, 30_000, 30_000]);
  t.same(new Set(gapsWith(false)), new Set([5000]));
});

t.test(
  '§2(4): the gap doubles each second from 20 ms to 1 s above H, and halves again below L',
  async (t) => {
    const ospf = { lsaGap: true, retransmitInterval: '10s', ackDelay: '1ms' };
    const net = pair(ospf).converge().drop('b', 'ack').inject('a', 2000).run(9000);
    t.same([...new Set(gaps(net.lsaTimes('a')))], [20, 40, 80, 160, 320, 640, 1000]);
    net.heal().run(150_000);
    const times = net.lsaTimes('a');
    const exact = times.slice(1).map((time, index) => Number((time - times[index]).toFixed(2)));
    t.same([...new Set(exact)].slice(-5), [500, 250, 125, 62.5, 31.25]);
    t.equal(exact.at(-1), 20);
    t.equal(net.externals('b').length, 2000);
  },
);

t.test('§2(4): one gap may let out several LSAs, and a multicast on a LAN is not held', async (t) => {
  const net = pair({ lsaGap: { lsas: 100, high: 5000, low: 4000 } })
    .converge()
    .inject('a', 1000)
    .run(50);
  t.equal(net.lsaTimes('a').length + net.lsaTimes('a', 1).length, 300, 'at 0, 20 and 40 ms');
  t.equal(lan(['a', 'b'], { lsaGap: true }).converge().inject('a', 1000).run(1).lsaTimes('a').length, 1000);
});

function mostAtOnce(net, name) {
  const busy = (state) => Number(state === 'Exchange' || state === 'Loading');
  let now = 0;
  return Math.max(...net.eventsOf(name, 'neighbor').map(({ from, to }) => (now += busy(to) - busy(from))));
}

t.test('§2(5): no more than n exchanges at once, those of high priority first', async (t) => {
  const spokes = ['s1', 's2', 's3', 's4', 's5', 's6'];
  const star = (ospf) => {
    const links = spokes.map((spoke, index) => ({
      name: spoke,
      ends: ['hub', spoke],
      ospf: { adjacencyPriority: index === 5 ? 'high' : 'low' },
    }));
    const net = wires(
      { routers: [{ name: 'hub', externals: 5000 }, ...spokes], links },
      { helloInterval: '10ms', deadInterval: '1s', ...ospf },
    );
    return net.run(3000);
  };
  t.equal(mostAtOnce(star({}), 'hub'), 6);
  const net = star({ adjacencyLimit: 1 });
  t.same([mostAtOnce(net, 'hub'), net.states('hub')], [1, spokes.map(() => 'Full')]);
  const order = net
    .eventsOf('hub', 'neighbor')
    .filter(({ to }) => to === 'Exchange')
    .map((event) => event.interface);
  t.ok(order.indexOf(5) <= 1, 'behind only the one that had begun');
});

t.test('§2(5): routers with one slot each, all waiting for one another, do not deadlock', async (t) => {
  const net = wires(
    { generate: 'full-mesh', routers: 7 },
    { helloInterval: '10ms', deadInterval: '1s', adjacencyLimit: 1 },
  ).run(3000);
  t.same(
    net.nodes.map(({ name }) => [mostAtOnce(net, name), net.states(name)]),
    Array(7).fill([1, Array(6).fill('Full')]),
  );
});

t.test('Appendix C(1): Hellos and acknowledgements carry precedence 7, and the rest 6', async (t) => {
  const marks = (marking) =>
    Object.fromEntries(
      pair({ marking })
        .run(30_000)
        .packets.map(({ type, tos }) => [type, tos >> 5]),
    );
  t.same(marks(true), { hello: 7, dd: 6, request: 6, update: 6, ack: 7 });
  t.same(new Set(Object.values(marks(false))), new Set([6]));
});

t.test("Appendix C(3): an old ID's LSAs are purged at the set rate, in order", async (t) => {
  const flushesWith = (gradualFlush) => {
    const net = pair({ gradualFlush }).converge().inject('a', 50).run(10_000).mark();
    net.reconfigure('a', (config) => ({ ...config, routerId: 1 })).run(60_000);
    t.equal(net.lsas('b', 5).length, 50);
    return net
      .sent('a', 'update')
      .flatMap(({ atMs, lsas }) =>
        lsas.filter(({ age, type }) => age === 3600 && type === 5).map(({ id }) => ({ atMs, id })),
      );
  };
  const gradual = flushesWith({ rate: '10/s' });
  t.same(gaps(gradual.map(({ atMs }) => atMs)), Array(49).fill(100));
  t.same(
    gradual.map(({ id }) => id - FIRST_EXTERNAL),
    [...Array(50).keys()],
  );
  t.same(new Set(gaps(flushesWith(false).map(({ atMs }) => atMs))), new Set([0]));
});
