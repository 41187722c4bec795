/** Faults that other OSPF routers have had. */

import t from 'tap';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { readHello } from '../../../router-image/ospf/wire/packet.js';
import { simulate } from '../../support/simulate.js';
import { FIRST_SEQUENCE, externalLsa, lan, pair, row, wires } from '../../support/wires.js';

const sequenceOf = (lsa) => Number(lsa.sequence) | 0;
const STRANGER = 0x01010101;

t.test(
  'an instance 200 ms after the last is dropped unacknowledged, and installed when resent',
  async (t) => {
    const net = pair().converge();
    const second = externalLsa(STRANGER, { sequence: FIRST_SEQUENCE + 1 });
    net.forgeUpdate('a', externalLsa(STRANGER)).run(200).forgeUpdate('a', second).run(4000);
    const acknowledged = () =>
      net.sent('b', 'ack').flatMap(({ lsas }) => lsas.map(({ sequence }) => sequence));
    t.same(acknowledged(), [FIRST_SEQUENCE]);
    t.same(net.lsas('b', 5).map(sequenceOf), [FIRST_SEQUENCE]);
    net.forgeUpdate('a', second).run(1000);
    t.same(acknowledged(), [FIRST_SEQUENCE, FIRST_SEQUENCE + 1]);
    t.same(net.lsas('b', 5).map(sequenceOf), [FIRST_SEQUENCE + 1]);
  },
);

t.test(
  'injected, withdrawn and injected within a second, a route ends as the last step left it',
  async (t) => {
    for (const gapMs of [0, 10, 300]) {
      const prefix = '20.0.0.0/24';
      const net = row().converge();
      net.inject('a', prefix).run(gapMs).withdraw('a', prefix).run(gapMs).inject('a', prefix).run(30_000);
      t.same([net.externals('b'), net.externals('c')], [[prefix], [prefix]]);
      net.withdraw('a', prefix).run(gapMs).inject('a', prefix).run(gapMs).withdraw('a', prefix).run(30_000);
      t.same([net.externals('b'), net.externals('c'), net.lsas('c', 5)], [[], [], []]);
    }
  },
);

t.test(
  'a route withdrawn while acknowledgements are lost comes back with a higher sequence number',
  async (t) => {
    const net = pair().converge().inject('a', '20.0.0.0/24').run(10_000);
    net.drop('b', 'ack').withdraw('a', '20.0.0.0/24').run(7000).inject('a', '20.0.0.0/24').heal().run(20_000);
    t.same(net.lsas('b', 5).map(sequenceOf), [FIRST_SEQUENCE + 1]);
    t.same(net.externals('b'), ['20.0.0.0/24']);
  },
);

t.test(
  'a router that restarts with a new cost sends the new contents, one sequence number higher',
  async (t) => {
    const net = pair().converge().setCost('a', 11).run(6000).setCost('a', 12).run(6000);
    const own = () => net.lsas('b', 1).find(({ id }) => id === formatAddress(net.id('a')));
    const before = sequenceOf(own());
    net.stop('a').mark();
    net
      .start('a', (config) => ({ ...config, interfaces: [{ ...config.interfaces[0], cost: 77 }] }))
      .run(60_000);
    const [first] = net.sent('a', 'update');
    t.equal(first.lsas[0].sequence, before + 1);
    t.equal(first.bytes.readUInt16BE(28 + 24 + 10), 77, "the first link's metric");
    t.equal(net.routeTo('a', 'b').cost, 77);
  },
);

t.test('a withdrawn route leaves every database on time, though another keeps flapping', async (t) => {
  const [flapping, withdrawn] = ['20.0.0.0/24', '30.0.0.0/24'];
  const net = row().converge().inject('a', withdrawn).run(10_000);
  const flap = () => net.inject('a', flapping).run(6000).withdraw('a', flapping).run(6000);
  const holders = () =>
    ['a', 'b', 'c'].filter((name) => net.lsas(name, 5).some(({ id }) => id === '30.0.0.0'));
  net.inject('a', flapping).run(6000).withdraw('a', flapping).run(2000).withdraw('a', withdrawn).run(4000);
  t.same(holders(), ['a', 'b', 'c'], 'it is kept for three retransmit intervals, or 15 s');
  for (let turn = 0; turn < 3; turn++) flap();
  t.same(holders(), []);
  net.run(15_000);
  t.same(
    ['a', 'b', 'c'].flatMap((name) => net.lsas(name, 5)),
    [],
    'the other leaves once it rests',
  );
});

t.test('a designated router that restarts and is not elected flushes its old network-LSA', async (t) => {
  const net = lan(['a', 'b', 'c']).converge();
  const [old] = net.lsas('a', 2);
  t.equal(old.advertisingRouter, formatAddress(net.id('c')));
  net.stop('c').run(60_000).mark().start('c').run(60_000);
  const flushes = net
    .sent('c', 'update')
    .flatMap(({ lsas }) => lsas.filter(({ type, age }) => type === 2 && age === 3600));
  t.equal(flushes[0].sequence, sequenceOf(old));
  t.same(
    net.lsas('a', 2).map((lsa) => lsa.advertisingRouter),
    [formatAddress(net.id('b'))],
  );
});

t.test('prefixes that share an address get distinct IDs, whatever the order', async (t) => {
  const prefixes = ['20.0.0.0/16', '20.0.0.0/24', '20.0.0.0/32'];
  const orders = ['012', '021', '102', '120', '201', '210'].map((order) =>
    [...order].map((at) => prefixes[at]),
  );
  const net = pair().converge();
  const wrong = [];
  for (const adding of orders) {
    for (const withdrawing of orders) {
      const held = new Set();
      const check = () => {
        net.run(25_000);
        const right =
          String(net.externals('b')) === String([...held].sort()) && net.lsas('b', 5).length === held.size;
        if (!right) wrong.push({ adding, withdrawing, held: [...held] });
      };
      for (const prefix of adding) check(net.inject('a', prefix), held.add(prefix));
      for (const prefix of withdrawing) check(net.withdraw('a', prefix), held.delete(prefix));
    }
  }
  t.same(wrong, []);
});

t.test('a request whose first answer is lost is repeated', async (t) => {
  const net = pair({}, {}, { overrides: [{ routers: ['a'], externals: 1 }] });
  net.drop('a', 'update', () => net.sent('b', 'request').length < 2).run(30_000);
  const [first, second] = net.sent('b', 'request');
  t.equal(second.atMs - first.atMs, 5000);
  t.same(net.states('b'), ['Full']);
});

t.test('LSAs sent at 0 s and 4 s and lost are resent at 5 s and 9 s', async (t) => {
  const net = pair().converge().drop('a', 'update').inject('a', 1).run(4000).inject('a', 1).run(5500);
  t.same(net.lsaTimes('a').map(Math.round), [0, 4000, 5000, 9000]);
});

t.test('ends that differ form no adjacency, and the result names the link and the cause', async (t) => {
  const key = (text) => ({ ospf: { authentication: { type: 'md5', key: text } } });
  const cases = [
    [{ mtu: 1400 }, {}, /MTU/i],
    [{ area: 1 }, {}, /area/i],
    [{ ospf: { helloInterval: '5s', deadInterval: '40s' } }, {}, /hello/i],
    [{ ospf: { deadInterval: '30s' } }, {}, /dead/i],
    [key('one'), key('two'), /authenticat/i],
  ];
  for (const [a, b, cause] of cases) {
    const link = {
      name: 'odd',
      ends: [
        { router: 'a', ...a },
        { router: 'b', ...b },
      ],
    };
    const { result } = await simulate({ topology: { routers: ['a', 'b'], links: [link] } });
    t.equal(result.metrics.converged, false);
    t.match(
      result.notConverged.find((each) => each.cause === 'mismatch'),
      { link: 'odd', reason: cause },
    );
  }
});

t.test('the LSA of a router with 200 links is larger than the MTU, and crosses in fragments', async (t) => {
  const links = Array.from({ length: 200 }, (_, index) => ({ name: `l${index}`, ends: ['a', 'b'] }));
  const { metrics, routes } = await simulate({
    topology: { routers: ['a', 'b', 'c'], links: [...links, ['b', 'c']] },
  });
  t.equal(metrics.converged, true);
  t.equal(Object.keys(routes('c')).length, 201 + 3, 'each subnet and each router');
});

t.test('a Hello lists all 400 routers of a LAN, though that is more than the MTU', async (t) => {
  const net = lan(['a', 'b'], {}, { subnet: '10.64.0.0/22' }).converge().run(10_000);
  const hello = { ...readHello(net.sent('a', 'hello')[0].bytes), priority: 0, neighbors: [] };
  for (let index = 1; index <= 398; index++) {
    net.forge(
      'a',
      net.packetOf('a', (writer) => writer.hello(hello), STRANGER + index),
      0x0a400010 + index,
    );
  }
  const [{ bytes }] = net.mark().run(10_000).sent('b', 'hello').slice(-1);
  t.equal(readHello(bytes).neighbors.length, 399);
  t.equal(bytes.length, 44 + 4 * 399);
});

t.test(
  'opaque LSAs are kept from a neighbour without the O bit, and externals from a stub area',
  async (t) => {
    const routers = [
      { name: 'a', externals: 3, ospf: { trafficEngineering: true } },
      'b',
      { name: 'c', ospf: { opaque: false } },
      'd',
    ];
    const links = [['a', 'b'], ['b', 'c'], { ends: ['b', 'd'], area: 1 }];
    const net = wires({ routers, links }, {}, { areas: [{ id: 1, type: 'stub' }] }).converge();
    net
      .carrier('b-c', false)
      .carrier('b-d', false)
      .run(1000)
      .carrier('b-c', true)
      .carrier('b-d', true)
      .run(60_000);
    const typesOn = (link) =>
      new Set(
        net.packets
          .filter((packet) => packet.link === link)
          .flatMap(({ lsas }) => lsas.map(({ type }) => type)),
      );
    t.same([net.lsas('b', 10).length, net.lsas('b', 5).length], [2, 3]);
    t.same([typesOn('b-c').has(5), typesOn('b-c').has(10), typesOn('b-d').has(5)], [true, false, false]);
    t.same(net.states('b'), ['Full', 'Full', 'Full']);
  },
);

t.test('two parallel links are both next hops, and losing one leaves the other', async (t) => {
  const links = ['one', 'two'].map((name) => ({ name, ends: ['a', 'b'] }));
  const net = wires({ routers: ['a', 'b'], links }).converge();
  const hops = () => net.routeTo('a', 'b').nextHops.map((hop) => hop.interface);
  t.same(hops(), [0, 1]);
  net.carrier('one', false).run(10_000);
  t.same(hops(), [1]);
  t.ok(
    net.routeChanges.every(({ prefix, route }) => route || !prefix.endsWith('/32')),
    'never withdrawn',
  );
});

t.test('a checksum byte of 0x00 is as good as 0xFF', async (t) => {
  let lsa;
  for (let tag = 0; lsa?.[16] !== 0xff; tag++) lsa = externalLsa(STRANGER, { tag });
  lsa[16] = 0;
  t.equal(pair().converge().forgeUpdate('a', lsa).run(10).lsas('b', 5).length, 1);
});

t.test('bytes after the OSPF length are no error', async (t) => {
  const net = pair().converge();
  const lsa = externalLsa(STRANGER);
  const packet = net.packetOf('a', (writer) => writer.begin(4).lsa(lsa, 0, lsa.length, 1));
  net.forge('a', Buffer.concat([packet, Buffer.alloc(13, 0xee)])).run(10);
  t.same([net.lsas('b', 5).length, net.status('b').counters.packetsRejected], [1, 0]);
});

t.test(
  'at the highest sequence number an LSA is flushed, and starts over once that is acknowledged',
  async (t) => {
    const net = pair().converge().inject('a', 1).run(10_000).mark().drop('b', 'ack');
    net.forgeUpdate('b', externalLsa(net.id('a'), { sequence: 0x7fffffff, tag: 9 })).run(12_000);
    const sent = () =>
      net.sent('a', 'update').flatMap(({ lsas }) => lsas.map(({ sequence, age }) => [sequence, age]));
    t.same(sent(), Array(3).fill([0x7fffffff, 3600]), 'at 0, 5 and 10 s');
    net.heal().run(20_000);
    t.same(sent().at(-1), [FIRST_SEQUENCE, 1]);
    t.same([net.lsas('b', 5).map(sequenceOf), net.externals('b')], [[FIRST_SEQUENCE], ['20.0.0.0/32']]);
  },
);

t.test('the cryptographic sequence number rises with every packet, resent ones included', async (t) => {
  const net = pair({ authentication: { type: 'md5', key: 'secret' } }).drop(
    'a',
    'dd',
    ({ atMs }) => atMs < 20_000,
  );
  net.run(40_000).inject('a', 500).run(10_000);
  const numbers = net.packets.filter(({ from }) => from === 'b').map(({ bytes }) => bytes.readUInt32BE(20));
  t.ok(numbers.length > 10 && numbers.slice(1).every((number, index) => number > numbers[index]));
  t.equal(net.externals('b').length, 500);
});

t.test("when a designated router's ID changes, no network-LSA is left under the old one", async (t) => {
  const net = lan(['a', 'b', 'c']).converge();
  const old = formatAddress(net.id('c'));
  net.reconfigure('c', (config) => ({ ...config, routerId: STRANGER })).run(100_000);
  for (const name of ['a', 'b', 'c']) {
    t.same(
      net.lsas(name, 2).map((lsa) => lsa.advertisingRouter),
      [formatAddress(net.id('b'))],
      'the backup took over',
    );
    t.same(
      net.show(name, 'database').filter((lsa) => lsa.advertisingRouter === old),
      [],
    );
  }
});

t.test('with priority, an adjacency outlasts 10,000 externals on a 64 kbit/s link', async (t) => {
  const lossesWith = async (packetPriority) => {
    const { metrics } = await simulate({
      topology: { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], rate: '64kbit' }] },
      defaults: { router: { ospf: { helloInterval: '1s', deadInterval: '4s', packetPriority } } },
      events: [{ at: '1s', type: 'inject-externals', routers: ['a'], count: 10_000 }],
      timeout: '90s',
    });
    return metrics;
  };
  t.ok((await lossesWith('none')).adjacencyLosses > 0);
  const metrics = await lossesWith('hello-ack');
  t.match(metrics, { converged: true, adjacencyLosses: 0 });
  t.ok(metrics.convergenceSeconds > (10_000 * 36 * 8) / 64_000, 'no faster than the line');
});
