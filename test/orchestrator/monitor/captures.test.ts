import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gzipSync } from 'node:zlib';
import { execa } from 'execa';
import t from 'tap';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { openSources } from '../../../orchestrator/monitor/capture/source.js';
import {
  MACS,
  analyze,
  behind,
  ethernet,
  external,
  fragments,
  hello,
  hex,
  ipv4,
  pcap,
  pcapng,
  sourceOf,
  story,
  update,
} from '../../support/captures.js';
import { needsPrograms, needsShared, shared } from '../../support/needs.js';

const three = update([1, 2, 3].map((third) => external(`20.0.${third}.0`, '1.1.1.1')));
const datagram = ipv4(three);
const frames = [
  [0, ethernet(ipv4(hello()))],
  [1.25, ethernet(datagram)],
  [2.5, ethernet(datagram)],
];

async function tsharkCounts(file) {
  const fields = ['-e', 'ospf.msg', '-e', 'ospf.lsa.seqnum'];
  const { stdout } = await execa('tshark', ['-n', '-r', file, '-T', 'fields', ...fields]);
  const rows = stdout.split('\n').map((line) => line.split('\t'));
  const count = (type) => rows.filter(([message]) => message === type).length;
  const lsas = rows.flatMap(([message, sequences]) => (message === '4' ? sequences.split(',') : [])).length;
  const packets = { hello: count('1'), dd: count('2'), lsr: count('3'), lsu: count('4'), ack: count('5') };
  return { packets, lsas, frames: { total: rows.length, skipped: count('') } };
}

t.test(
  "counts equal tshark's on real captures",
  { ...needsPrograms('tshark'), ...needsShared() },
  async (t) => {
    for (const name of readdirSync(shared('captures'))) {
      const { packets, lsas, frames } = await analyzeCaptures(openSources([shared('captures', name)]));
      const classed = lsas.first + lsas.refresh + lsas.change + lsas.duplicate;
      t.same({ packets, lsas: lsas.total, frames }, await tsharkCounts(shared('captures', name)), name);
      t.equal(classed, lsas.total, 'and each LSA has a class');
    }
  },
);

t.test('every file format gives the same analysis, in chunks of any size', async (t) => {
  const expected = await analyze(pcap(frames));
  t.match(expected, {
    start: '2024-01-01T00:00:00.000Z',
    seconds: 2.5,
    lsas: { first: 3, duplicate: 3 },
    warnings: { length: 0 },
  });
  for (const write of [pcap, pcapng]) {
    for (const options of [{}, { bigEndian: true }, { nano: true }, { bigEndian: true, nano: true }]) {
      const bytes = write(frames, options);
      const twoMembers = Buffer.concat([gzipSync(bytes.subarray(0, 50)), gzipSync(bytes.subarray(50))]);
      const sources = [bytes, gzipSync(bytes), twoMembers].flatMap((file) =>
        [1, 7, 9999].map((size) => sourceOf(file, 'file1', size)),
      );
      const results = await Promise.all(sources.map((source) => analyzeCaptures([source])));
      t.same(
        results,
        results.map(() => expected),
        `${write.name} ${JSON.stringify(options)}`,
      );
    }
  }
});

const tunnelled = (header, inner, protocol = 47) =>
  ethernet(ipv4(behind(header, inner), { protocol, to: '10.0.0.2' }));
const pppoe = `1100 0007 ${(datagram.length + 2).toString(16).padStart(4, '0')} 0021`;
const LINK_LAYERS = {
  VLAN: [1, behind(`${MACS} 8100 000a 0800`, datagram)],
  'two VLAN tags': [1, behind(`${MACS} 88a8 0064 8100 000a 0800`, datagram)],
  SNAP: [1, behind(`${MACS} 00a4 aaaa03 000000 0800`, datagram)],
  MPLS: [1, behind(`${MACS} 8847 00010040 00020140`, datagram)],
  PPPoE: [1, behind(`${MACS} 8864 ${pppoe}`, datagram)],
  'Ethernet with a trailer': [1, Buffer.concat([ethernet(datagram), hex('deadbeef')])],
  'Linux cooked': [113, behind('0002 0001 0006 0200000000010000 0800', datagram)],
  'Linux cooked v2': [276, behind('0800 0000 00000003 0001 02 06 0200000000010000', datagram)],
  'raw IP': [101, datagram],
  'raw IPv4': [228, datagram],
  'BSD loopback': [0, behind('02000000', datagram)],
  'OpenBSD loopback': [108, behind('00000002', datagram)],
  PPP: [9, behind('ff03 0021', datagram)],
  'compressed PPP': [9, behind('21', datagram)],
  'serial PPP': [50, behind('ff03 0021', datagram)],
  'Cisco HDLC': [104, behind('0f00 0800', datagram)],
  'Cisco Frame Relay': [107, behind('1861 0800', datagram)],
  'IETF Frame Relay': [107, behind('1861 03cc', datagram)],
  'Frame Relay with SNAP': [107, behind('1861 03 00 80 000000 0800', datagram)],
  GRE: [1, tunnelled('0000 0800', datagram)],
  'GRE with every option': [1, tunnelled('b000 0800 00000000 0000002a 00000001', datagram)],
  'Ethernet in GRE': [1, tunnelled('0000 6558', ethernet(datagram))],
  ERSPAN: [1, tunnelled('1000 88be 00000001 10000001 00000000', ethernet(datagram))],
  'IP in IP': [1, tunnelled('', datagram, 4)],
};

t.test('link layers', async (t) => {
  for (const [name, [linkType, frame]] of Object.entries(LINK_LAYERS)) {
    t.match(
      await analyze(pcap([[0, frame]], { linkType })),
      { lsas: { first: 3 }, warnings: { length: 0 } },
      name,
    );
  }
  t.test('are what tshark takes them for', needsPrograms('tshark'), async (t) => {
    const file = join(t.testdir(), 'all.pcapng');
    const sections = Object.values(LINK_LAYERS).map(([linkType, frame]) =>
      pcapng([[0, frame]], { linkType }),
    );
    writeFileSync(file, Buffer.concat(sections));
    t.equal((await tsharkCounts(file)).lsas, 3 * sections.length);
    t.equal((await analyzeCaptures(openSources([file]))).lsas.total, 3 * sections.length);
  });
});

t.test('fragments are joined in any order, also inside a tunnel that is itself fragmented', async (t) => {
  const [a, b, c] = fragments(three, 48, { id: 7 });
  const read = (datagrams) => analyze(pcap(datagrams.map((each) => [0, ethernet(each)])));
  t.match(await read([c, a, a, b]), {
    lsas: { total: 3 },
    frames: { total: 4, skipped: 0 },
    warnings: { length: 0 },
  });
  const outer = [a, b, c].flatMap((inner, id) =>
    fragments(behind('0000 0800', inner), 32, { protocol: 47, id }),
  );
  t.equal((await read(outer)).lsas.first, 3);
  t.match(await read([a, c]), { lsas: { total: 0 }, warnings: [/fragments are missing from 1 /] });
});

t.test('other traffic is skipped and counted', async (t) => {
  const ospfv3 = behind(`${MACS} 86dd 60000000 0000 59 01`, Buffer.alloc(32));
  const others = [
    behind(`${MACS} 0806`, Buffer.alloc(28)),
    ethernet(ipv4(Buffer.alloc(8), { protocol: 17 })),
    ospfv3,
    hex('00'),
  ];
  const analysis = await analyze(pcap([...frames, ...others.map((frame) => [3, frame])]));
  t.match(analysis, { frames: { total: 7, skipped: 4 }, lsas: { total: 6 }, warnings: [/OSPFv3/] });
  t.match(await analyze(pcap(frames, { linkType: 127 })), {
    frames: { skipped: 3 },
    warnings: [/link type 127/, /No OSPFv2/],
  });
});

t.test('a file that was cut short gives what it holds', async (t) => {
  for (const write of [pcap, pcapng]) {
    const cut = write(frames).subarray(0, -10);
    t.match(
      await analyze(cut),
      { lsas: { total: 3 }, warnings: [/^file1: it is cut short at byte \d+.*\(2\)/] },
      write.name,
    );
    const unfinished = gzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH });
    t.match(
      await analyze(unfinished),
      { lsas: { total: 3 }, warnings: [/compressed data is cut short/] },
      'gzipped',
    );
  }
  const garbled = Buffer.concat([pcap(frames), Buffer.alloc(40, 0x77)]);
  t.match(await analyze(garbled), { lsas: { total: 6 }, warnings: [/damaged at byte/] });
  // 34 bytes of Ethernet and IP, 28 of the update's header, one LSA of 36, and the next one's header.
  const snapped = await analyze(pcap(frames.slice(0, 2), { snap: 34 + 28 + 36 + 20 }));
  t.match(snapped, { packets: { lsu: 1 }, lsas: { total: 2, first: 1, invalid: 1 }, warnings: [/-s 0/] });
});

t.test('a corrupted update is counted, and changes nothing', async (t) => {
  const corrupt = Buffer.from(three);
  corrupt[11] ^= 1;
  const analysis = await analyze(
    story([
      [0, three],
      [1, corrupt],
    ]),
  );
  t.match(analysis, {
    lsas: { total: 6, first: 3, invalid: 3 },
    areas: { length: 1 },
    warnings: [/fail their checksum: 1/],
  });
});

t.test('what is no capture is refused by name', async (t) => {
  await t.rejects(analyze(Buffer.alloc(0)), /file1: it is empty/);
  await t.rejects(
    analyze(pcap(frames), Buffer.from('No. Time Source')),
    /file2: this is not a pcap or pcapng/,
  );
  await t.rejects(analyze(hex('28b52ffd 0000')), /zstd -dc/);
  await t.rejects(analyze(hex('fffe d400 c300')), /UTF-16/);
  await t.rejects(analyzeCaptures(openSources(['absent.pcap'])), /absent.pcap: there is no such file/);
  await t.rejects(analyzeCaptures(openSources([t.testdir()])), /this is a folder/);
  t.throws(() => openSources(['a.pcap', './a.pcap']), /named twice/);
});

t.test('vantage points', async (t) => {
  const instance = (n, metric) => [external('20.0.0.0', '1.1.1.1', { n, metric })];
  const [early, late] = [story([[0, instance(5, 1)]]), story([[60, instance(6, 2)]])];
  t.match(
    await analyze(late, early),
    { vantages: { length: 1 }, lsas: { first: 1, change: 1 } },
    'rotated files are one, in any order',
  );
  t.match(
    await analyze(Buffer.concat([early, late])),
    { lsas: { first: 1, change: 1 } },
    'and so are joined ones',
  );
  t.match(await analyze(Buffer.concat([late, story([[-600, instance(7, 3)]])])), {
    seconds: 0,
    warnings: [/clock goes back/],
  });

  const at = (from, lag) =>
    story([
      [lag, instance(5, 1), { from }],
      [60 + lag, instance(6, 2), { from }],
    ]);
  const two = { vantages: { length: 2 }, lsas: { first: 2, change: 2, duplicate: 0 }, changes: { total: 1 } };
  t.match(
    await analyze(at('10.0.0.1', 0), at('10.0.1.1', 0.5)),
    two,
    'two links each see a change, which happened once',
  );
  const tagged = (vlan) => [0, behind(`${MACS} 8100 ${vlan} 0800`, datagram)];
  t.match(await analyze(pcap([tagged('000a'), tagged('000b')])), {
    vantages: [{ vantage: 'file1 vlan 10' }, { vantage: 'file1 vlan 11' }],
  });
  t.match(
    await analyze(
      pcapng([
        [0, ethernet(datagram), 0],
        [0, ethernet(datagram), 1],
      ]),
    ),
    { lsas: { first: 6 } },
    'so are interfaces',
  );
});
