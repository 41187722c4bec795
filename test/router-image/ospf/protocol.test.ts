import fc from 'fast-check';
import t from 'tap';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { writeLsaChecksum } from '../../../router-image/ospf/wire/checksums.js';
import {
  lsaOffsets,
  packetChecksum,
  packetFault,
  readHello,
} from '../../../router-image/ospf/wire/packet.js';
import { externalLsa, gaps, lan, pair, row, wires } from '../../support/wires.js';

const roles = (net, names) => names.map((name) => net.show(name, 'interfaces')[0].state);

t.test('a neighbour passes through the states of §10.1 in order', async (t) => {
  const states = pair()
    .run(30_000)
    .eventsOf('a', 'neighbor')
    .map(({ to }) => to);
  t.same(states, ['Init', 'ExStart', 'Exchange', 'Loading', 'Full']);
});

t.test('priority wins the election, then router ID, and a newcomer unseats nobody', async (t) => {
  const names = ['a', 'b', 'c', 'd'];
  const net = lan(names, {}, { priority: { a: 5, d: 0 } }).converge();
  t.same(roles(net, names), ['DR', 'DROther', 'Backup', 'DROther']);
  t.same(net.states('b').sort(), ['2-Way', 'Full', 'Full']);
  net.stop('a').run(60_000).start('a').run(60_000);
  t.same(roles(net, names), ['DROther', 'Backup', 'DR', 'DROther']);
});

t.test('on a LAN an LSA goes to AllDRouters, and the designated router alone passes it on', async (t) => {
  const net = lan(['a', 'b', 'c', 'd']).converge().inject('a', 1).run(10_000);
  const updates = net.packets.filter(
    ({ type, lsas }) => type === 'update' && lsas.some((lsa) => lsa.type === 5),
  );
  t.same(
    updates.map(({ from, destination }) => [from, formatAddress(destination)]),
    [
      ['a', '224.0.0.6'],
      ['d', '224.0.0.5'],
    ],
  );
});

t.test('a silent neighbour is given up after the dead interval, which may be below a second', async (t) => {
  const net = pair({ helloInterval: '100ms', deadInterval: '400ms' }).run(20_000).mark().run(1000);
  t.same(new Set(gaps(net.sent('a', 'hello').map(({ atMs }) => atMs))), new Set([100]));
  t.match(readHello(net.sent('a', 'hello')[0].bytes), { helloSeconds: 0, deadSeconds: 1 });
  const lastMs = net.sent('a', 'hello').at(-1).atMs;
  net.drop('a', 'all').run(1000);
  t.equal(Math.round(net.losses('b')[0].atMs - lastMs), 401, 'with 1 ms on the wire');
});

t.test("a dead router's LSAs reach MaxAge after an hour, while the living are refreshed", async (t) => {
  const net = row().converge().inject('a', 1).run(1000).stop('a').run(3_590_000);
  t.equal(net.lsas('c', 5).length, 1);
  net.run(40_000);
  t.same([net.lsas('c', 5).length, net.lsas('c', 1).length], [0, 2]);
  const own = net.sent('c', 'update').filter(({ lsas }) => lsas[0].advertisingRouter === net.id('c'));
  t.same(gaps(own.map(({ atMs }) => atMs)), [1_800_000]);
});

t.test('a job costs what the model says, and a full queue drops arrivals', async (t) => {
  const net = pair({ inputQueue: 5 }).converge().slow('b', { packetMs: 10, lsaMs: 2 });
  for (let id = 1; id <= 11; id++) net.forgeUpdate('a', externalLsa(id));
  t.equal(net.run(2).status('b').counters.queueDrops, 11 - 5);
  const quiet = pair().converge().slow('b', { packetMs: 10, lsaMs: 2, ackShare: 0.25 });
  quiet.drop('a', 'hello').forgeUpdate('a', externalLsa(1), externalLsa(2)).run(1000);
  t.equal(
    quiet.status('b').counters.busyMs - 10 * quiet.sent('b', 'hello').length,
    10 + 2 * 2 + (10 + 2 * 0.5),
  );
});

t.test('under each kind of authentication routers agree, and a replayed packet is refused', async (t) => {
  for (const type of ['simple', 'md5', 'hmac-sha1', 'hmac-sha256', 'hmac-sha384', 'hmac-sha512']) {
    const net = pair({ authentication: { type, key: 'secret' }, congestionSignal: true })
      .converge()
      .run(30_000);
    t.same(net.states('b'), ['Full'], type);
    net.forge('a', net.sent('a', 'hello')[0].bytes).run(10);
    t.equal(net.count('b', 'drop:replay'), type === 'simple' ? 0 : 1);
  }
});

t.test('a malformed packet is counted by its cause, and dropped', async (t) => {
  const net = pair().converge().run(10_000);
  const [{ bytes }] = net.sent('a', 'hello');
  const changed = (at, value) => Buffer.from(bytes).fill(value, at, at + 1);
  const cases = {
    short: bytes.subarray(0, 30),
    version: changed(0, 3),
    type: changed(1, 6),
    length: changed(3, 45),
    checksum: changed(31, 9),
  };
  for (const packet of Object.values(cases)) net.forge('a', packet).run(10);
  t.same(
    Object.keys(cases).map((cause) => net.count('b', `drop:${cause}`)),
    [1, 1, 1, 1, 1],
  );
  t.same([net.status('b').counters.packetsRejected, net.states('b')], [5, ['Full']]);
});

/** So that damage reaches the parsers, and is not stopped at the door. */
function withChecksums(bytes) {
  if (packetFault(bytes)) return bytes;
  for (const at of bytes[1] === 4 ? lsaOffsets(bytes) : [])
    writeLsaChecksum(bytes, at, bytes.readUInt16BE(at + 18));
  bytes.writeUInt16BE(0, 12);
  bytes.writeUInt16BE(packetChecksum(bytes, bytes.readUInt16BE(2)), 12);
  return bytes;
}

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
t.setTimeout((seconds + 600) * 1000);

t.test('damaged packets of every type never stop a router', async (t) => {
  t.setTimeout((seconds + 120) * 1000);
  const topology = {
    routers: [{ name: 'a', externals: 2 }, 'b', 'c', { name: 'd', externals: 2 }],
    lans: [{ name: 'lan', routers: ['a', 'b'] }],
    links: [
      { ends: ['a', 'c'], area: 1 },
      { ends: ['b', 'd'], area: 2 },
    ],
  };
  const ospf = {
    helloInterval: '1s',
    trafficEngineering: true,
    congestionSignal: true,
    outOfBandResync: true,
    gracefulRestart: true,
    incrementalSpf: true,
    packetPriority: 'three-class',
    floodReduction: true,
  };
  const build = () => wires(topology, ospf, { areas: [{ id: 2, type: 'nssa' }] }).run(20_000);
  const recorded = build().command('a', { type: 'prepare-restart' }).run(100);
  const samples = [
    ...new Map(
      recorded.packets
        .filter((packet) => packet.interface === 0)
        .map((packet) => [`${packet.from} ${packet.type} ${packet.bytes.length}`, packet]),
    ).values(),
  ];
  const damage = fc.record({
    sample: fc.nat(samples.length - 1),
    edits: fc.array(fc.tuple(fc.nat(400), fc.oneof(fc.nat(12), fc.nat(255))), { maxLength: 4 }),
    cut: fc.option(fc.nat(400), { freq: 1 }),
  });
  let received = 0;
  const survives = (damages) => {
    const net = build();
    for (const { sample, edits, cut } of damages) {
      const bytes = Buffer.from(samples[sample].bytes);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      net.forge(samples[sample].from, withChecksums(cut % 8 === 1 ? bytes.subarray(0, cut) : bytes)).run(150);
    }
    for (const topic of ['database', 'routes']) received += net.run(10_000).show('b', topic).length;
  };
  const limits = seconds ? { numRuns: Infinity, interruptAfterTimeLimit: seconds * 1000 } : { numRuns: 8 };
  fc.assert(fc.property(fc.array(damage, { minLength: 300, maxLength: 300 }), survives), {
    seed: 1,
    endOnFailure: true,
    ...limits,
  });
  t.ok(received > 0);
});
