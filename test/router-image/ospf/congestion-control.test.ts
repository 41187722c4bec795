/** The congestion-control draft's detection and what follows from it, as packets and times. */

import t from 'tap';
import { readExtendedOptions } from '../../../router-image/ospf/wire/lls.js';
import { readHello } from '../../../router-image/ospf/wire/packet.js';
import { planOf } from '../../support/plans.js';
import { externalLsa, gaps, pair, row, wires } from '../../support/wires.js';

const DETECTION = { queue: { low: 10, high: 50 }, hold: '60s' };
const levels = (net, name) => net.eventsOf(name, 'congestion').map(({ level }) => level);

/** A burst of harmless packets fills the queue of `from`'s first neighbour for an instant. */
function burst(net, from, packets) {
  for (let left = packets; left > 0; left--)
    net.forge(
      from,
      net.packetOf(from, (writer) => writer.begin(5)),
    );
  return net.run(5);
}

/** `b` is congested, for the hold time. */
const congested = (ospf, packets) =>
  burst(pair({ congestionDetection: DETECTION, ...ospf }).converge(), 'a', packets);
const LOW = 20;
const HIGH = 100;

t.test('§4.2.1: the queue sets the level, which falls only after the hold time', async (t) => {
  t.same(
    [5, LOW, HIGH].map((packets) => levels(congested({}, packets), 'b')),
    [[], ['low'], ['high']],
  );
  const net = congested({}, HIGH).run(70_000);
  t.same(
    [levels(net, 'b'), gaps(net.eventsOf('b', 'congestion').map(({ atMs }) => atMs))],
    [['high', 'none'], [60_000]],
  );
});

t.test('§4.2.1: so do missed Hellos, and retransmissions', async (t) => {
  const missing = (ofEach, of) => {
    let count = 0;
    const net = pair({ helloInterval: '1s', deadInterval: '10s', congestionDetection: true }).converge();
    return levels(net.drop('a', 'hello', () => count++ % of < ofEach).run(40_000), 'b').at(-1);
  };
  t.same([missing(1, 10), missing(1, 2), missing(4, 5)], [undefined, 'low', 'high']);
  const resending = (count) =>
    levels(
      pair({ congestionDetection: true }).converge().drop('b', 'ack').inject('a', count).run(6000),
      'a',
    ).at(-1);
  t.same([150, 300, 2500].map(resending), [undefined, 'low', 'high']);
});

t.test('§4.2.1: the level goes out at once in the LLS block, as 0x4, 0x8 and then 0', async (t) => {
  const bitsOf = (net) => net.sent('b', 'hello').map(({ bytes }) => readExtendedOptions(bytes, null));
  t.same(bitsOf(congested({ congestionSignal: true }, LOW)), [0x4]);
  const net = congested({ congestionSignal: true }, HIGH);
  t.same([bitsOf(net), readHello(net.sent('b', 'hello')[0].bytes).options & 0x10], [[0x8], 0x10]);
  t.equal(bitsOf(net.run(60_000)).at(-1), 0);
});

t.test('§4.2.1: neighbours of high priority are told first', async (t) => {
  const links = [{ ends: ['a', 'b'], ospf: { adjacencyPriority: 'low' } }, ['b', 'c']];
  const net = wires(
    { routers: ['a', 'b', 'c'], links },
    { congestionDetection: DETECTION, congestionSignal: true },
  ).converge();
  t.same(
    burst(net, 'a', HIGH)
      .sent('b', 'hello')
      .map(({ link }) => link),
    ['b-c', 'a-b'],
  );
});

t.test('§4.2.3: a router that is told spaces its updates, resends later and waits longer', async (t) => {
  for (const encoding of ['lls', 'choke']) {
    for (const [packets, gapMs, resendMs] of [
      [LOW, 20, 10_000],
      [HIGH, 100, 20_000],
    ]) {
      const net = congested({ congestionSignal: { encoding }, helloInterval: '2s' }, packets);
      t.equal(net.lsaTimes('b', 9).length, Number(encoding === 'choke'));
      net.drop('b', 'all').mark().inject('a', 80).run(25_000);
      const [first, second, resent] = [0, 40, 80].map((index) => net.lsaTimes('a')[index]);
      t.same([gaps([first, second]), gaps([first, resent])], [[gapMs], [resendMs]], encoding);
      t.same([net.losses('a').length, net.run(8000).losses('a').length], [0, 1], 'after four dead intervals');
    }
  }
});

t.test(
  '§4.2.2.2: the window holds so many unacknowledged LSAs, half under low congestion and a quarter under high',
  async (t) => {
    const sentUnder = (packets) =>
      congested({ floodWindow: { max: 100 } }, packets)
        .drop('a', 'ack')
        .inject('b', 1000)
        .run(4000)
        .sent('b', 'update')
        .flatMap(({ lsas }) => lsas).length;
    t.same([0, LOW, HIGH].map(sentUnder), [100, 50, 25]);
    t.equal(pair({ floodWindow: true }).converge().inject('a', 1000).run(10_000).externals('b').length, 1000);
  },
);

t.test(
  'a window with a "min" doubles with each prompt round trip, and stays small when they are late',
  async (t) => {
    const roundsWith = (ackDelay) => {
      const net = pair({ floodWindow: { min: 4, max: 32 }, ackDelay })
        .converge()
        .inject('a', 1000)
        .run(12_000);
      return net
        .sent('a', 'update')
        .slice(0, 5)
        .map(({ lsas }) => lsas.length);
    };
    t.same(roundsWith('100ms'), [4, 8, 16, 32, 32]);
    t.same(roundsWith('2s'), [4, 4, 4, 4, 4]);
  },
);

t.test('§4.2.2.2: intra-area changes go first, then summaries, externals and refreshes', async (t) => {
  const orderWith = (floodOrder) => {
    const links = [['a', 'b'], { ends: ['a', 'c'], area: 1 }];
    const net = wires({ routers: ['a', 'b', 'c'], links }, { floodOrder, floodPacing: '2s' }).converge();
    net.forgeUpdate('b', externalLsa(1)).inject('b', 1).run(10_000).mark();
    const costs = (first, second) => (config) => ({
      ...config,
      interfaces: config.interfaces.map((each, index) => ({ ...each, cost: [first, second][index] })),
    });
    net
      .forgeUpdate('b', externalLsa(1, { sequence: 5 }))
      .run(10)
      .forgeUpdate('b', externalLsa(2))
      .run(10);
    net.reconfigure('a', costs(11, 10)).run(10).reconfigure('a', costs(11, 12)).run(2500);
    const [{ lsas }] = net.sent('a', 'update').filter(({ link }) => link === 'a-c');
    return [
      ...new Set(lsas.map(({ type, sequence }) => (sequence === 5 ? 'refresh' : type === 4 ? 3 : type))),
    ];
  };
  t.same(orderWith(false), ['refresh', 5, 3, 1]);
  t.same(orderWith(true), [1, 3, 5, 'refresh']);
});

t.test(
  '§4.2.2.2 and §4.2.2.4: congestion doubles or quadruples the retransmit interval, and slows SPF',
  async (t) => {
    const resendUnder = (packets) =>
      gaps(
        congested({ congestionBackoff: true }, packets)
          .drop('a', 'ack')
          .inject('b', 1)
          .run(21_000)
          .lsaTimes('b'),
      )[0];
    t.same([0, LOW, HIGH].map(resendUnder), [5000, 10_000, 20_000]);
    const runsUnder = (packets) => {
      const net = congested({ congestionBackoff: true, incrementalSpf: true, minLsInterval: '1s' }, packets);
      for (let cost = 11; cost < 21; cost++) net.setCost('a', cost).run(2000);
      const runs = net.eventsOf('b', 'spf');
      return [
        [...new Set(gaps(runs.map(({ atMs }) => atMs)))],
        [...new Set(runs.map(({ incremental }) => incremental))],
      ];
    };
    t.same(
      [runsUnder(LOW), runsUnder(HIGH)],
      [
        [[2000], [true]],
        [[10_000], [false]],
      ],
    );
  },
);

t.test(
  '§4.2.2.3: under high congestion a silent neighbour has the break interval, and Hellos say what they said',
  async (t) => {
    const silenceUnder = (packets) => {
      const net = congested({ helloInterval: '1s', adjacencyBreakInterval: '15s' }, packets).run(2000);
      const lastMs = net.sent('a', 'hello').at(-1).atMs + 1;
      net.drop('a', 'all').run(30_000);
      t.match(readHello(net.sent('b', 'hello')[5].bytes), { helloSeconds: 1, deadSeconds: 4 });
      return Math.round(net.losses('b')[0].atMs - lastMs);
    };
    t.same([LOW, HIGH].map(silenceUnder), [4000, 15_000]);
  },
);

t.test(
  '§3: parallel links carry one copy, and another takes over what the first leaves unacknowledged',
  async (t) => {
    const three = (parallelLinkFlooding) =>
      wires(
        { routers: ['a', 'b'], links: ['x', 'y', 'z'].map((name) => ({ name, ends: ['a', 'b'] })) },
        { parallelLinkFlooding },
      ).converge();
    const copies = (net) => net.lsaTimes('a').length + net.lsaTimes('b').length;
    t.same(
      [copies(three(false).inject('a', 1).run(4000)) >= 3, copies(three(true).inject('a', 1).run(4000))],
      [true, 1],
    );
    const net = three(true)
      .drop('a', 'all', ({ link }) => link === 'x')
      .inject('a', 1)
      .run(1000);
    t.same([net.lsas('b', 5).length, net.carrier('x', false).run(10).lsas('b', 5).length], [0, 1]);
  },
);

t.test("§3: OSPF keeps to its share of a link's rate", async (t) => {
  const net = pair({ controlRateLimit: { share: '10%' } }, { rate: '1Mbit' })
    .converge()
    .inject('a', 10_000)
    .run(10_000);
  const bits = net.packets
    .filter(({ from }) => from === 'a')
    .reduce((sum, { bytes }) => sum + 8 * (bytes.length + 34), 0);
  t.ok(Math.abs(bits - 1_000_000) <= 8 * 1514, `${bits} bits in 10 s at 100 kbit/s, to within a frame`);
});

t.test(
  'Appendix A: adjacencies of low priority are shed, keep their Hellos, and return one by one',
  async (t) => {
    const low = { adjacencyPriority: 'low' };
    const links = [
      ['a', 'b'],
      { ends: ['b', 'c'], ospf: low },
      { ends: ['b', 'd'], ospf: low },
      ['a', 'c'],
      ['a', 'd'],
    ];
    const net = wires(
      { routers: ['a', 'b', 'c', 'd'], links },
      { congestionDetection: DETECTION, adjacencyShedding: true },
    ).converge();
    burst(net, 'a', HIGH).run(55_000);
    t.same(
      [net.states('b'), net.losses('b').map(({ atMs }) => Math.round(atMs))],
      [
        ['Full', '2-Way', '2-Way'],
        [10_001, 10_001],
      ],
    );
    t.same(readHello(net.sent('b', 'hello').findLast(({ link }) => link === 'b-c').bytes).neighbors, [
      net.id('c'),
    ]);
    t.same(
      [net.routeTo('b', 'c').cost, net.route('a', '10.0.0.4/30').cost],
      [20, 20],
      'the link is now a stub',
    );
    net.run(30_000);
    t.same(
      net
        .eventsOf('b', 'neighbor')
        .filter(({ from }) => from === '2-Way')
        .map(({ atMs }) => Math.round(atMs)),
      [65_001, 70_001],
    );
    t.same(net.states('b'), ['Full', 'Full', 'Full']);
  },
);

t.test('Appendix A: groups give low priority to the links between them, and to repeated links', async (t) => {
  const priorities = (routers, ospf) => {
    const links = [['a', 'b'], { name: 'again', ends: ['a', 'b'] }, ['b', 'c'], ['c', 'd']];
    const plan = planOf({ topology: { routers, links }, defaults: { router: { ospf } } });
    return plan.links.map(({ ends }) =>
      ends
        .map((end) => plan.routers[end.router].config.interfaces[end.interface].settings.adjacencyPriority)
        .join(),
    );
  };
  t.same(priorities(['a', 'b', 'c', 'd'], { routerGroups: { size: 2 } }), [
    'high,high',
    'low,low',
    'low,low',
    'high,high',
  ]);
  const named = [...'abcd'].map((name) => ({
    name,
    ospf: { routerGroups: { name: name === 'd' ? 'east' : 'west' } },
  }));
  t.same(priorities(named, {}), ['high,high', 'low,low', 'high,high', 'low,low']);
});

t.test('Appendix A: a flapping interface is held down, the longer the worse it flaps', async (t) => {
  const heldAfter = (flaps) => {
    const net = pair({ flapDamping: true }).converge();
    for (let left = flaps; left > 0; left--) net.carrier('a-b', false).carrier('a-b', true);
    return Math.round(net.run(200_000).eventsOf('a', 'interface').at(-1).atMs);
  };
  // The penalty is the number of flaps, and must halve to 1, at 30 s a halving and for two minutes at most.
  t.same([2, 4, 8, 100].map(heldAfter), [0, 60_000, 90_000, 120_000]);
});

t.test('Appendix A: so is a flapping adjacency', async (t) => {
  const net = row({ helloInterval: '100ms', flapDamping: { suppress: 1.5 } }).run(10_000);
  for (let left = 2; left > 0; left--) net.drop('a', 'all').run(500).heal().run(2000);
  t.same(net.states('b'), ['2-Way', 'Full']);
  t.same(net.run(40_000).states('b'), ['Full', 'Full']);
});

t.test(
  'RFC 1765: at the limit a router flushes its own externals, refuses more, and later tries again',
  async (t) => {
    const net = pair({ externalLimit: { lsas: 10, exitAfter: '100s' } })
      .converge()
      .inject('a', '0.0.0.0/0')
      .inject('a', 3)
      .run(10_000);
    const strangers = Array.from({ length: 12 }, (_, index) => externalLsa(1, { id: 1000 + index }));
    net
      .drop('b', 'update')
      .forgeUpdate('b', ...strangers)
      .run(2000);
    t.same(
      [net.count('a', 'externalLimit:refused'), net.sent('a', 'ack').flatMap(({ lsas }) => lsas).length],
      [5, 7],
    );
    t.same(net.heal().run(80_000).externals('b'), ['0.0.0.0/0'], 'the default is exempt');
    net
      .forgeUpdate('b', ...strangers.map((_, index) => externalLsa(1, { id: 1000 + index, age: 3600 })))
      .run(40_000);
    t.equal(net.externals('b').length, 4);
  },
);
