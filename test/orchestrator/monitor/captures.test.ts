import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { constants, gzipSync } from 'node:zlib';
import { execa } from 'execa';
import t from 'tap';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { openSources } from '../../../orchestrator/monitor/capture/source.js';
import { analysisPage } from '../../../orchestrator/monitor/output/page.js';
import { analysisText } from '../../../orchestrator/monitor/output/terminal.js';
import {
  MACS,
  analyze,
  behind,
  digits,
  ethernet,
  filesIn,
  recorded,
  tagged,
  udp,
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

async function countsEqualTsharks(t, files) {
  for (const file of files) {
    const { packets, lsas, frames } = await analyzeCaptures(openSources([file]));
    const classed = lsas.first + lsas.refresh + lsas.change + lsas.duplicate;
    t.same({ packets, lsas: lsas.total, frames }, await tsharkCounts(file), basename(file));
    t.equal(classed, lsas.total, 'and each LSA has a class');
  }
}

t.test("counts equal tshark's on captures of FRR and BIRD", needsPrograms('tshark'), (t) =>
  countsEqualTsharks(t, ['interfaces.pcapng', 'instance-ids.pcap'].map(recorded)),
);

t.test("and on those of other makers' routers", { ...needsPrograms('tshark'), ...needsShared() }, (t) =>
  countsEqualTsharks(t, filesIn(shared('captures'))),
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
const inUdp = (port, header, inner = ethernet(datagram)) => ethernet(udp(behind(header, inner), port));
const inIpv6 = (next, payload) =>
  behind(
    `${MACS} 86dd 60000000 ${digits(payload.length, 2)} ${digits(next, 1)} 40 ${['1', '2'].map((last) => '20010db8'.padEnd(31, '0') + last).join('')}`,
    payload,
  );
const JUNOS = '4d4743';
const UNIT = '0009 030101 0404 46000000';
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
  'ERSPAN I': [1, tunnelled('0000 88be', ethernet(datagram))],
  'ERSPAN III': [1, tunnelled('1000 22eb 00000001 20000001 00000000 00000000', ethernet(datagram))],
  'ERSPAN III with a subheader': [
    1,
    tunnelled('1000 22eb 00000001 20000001 00000000 00000001 0c00000000000000', ethernet(datagram)),
  ],
  'an authentication header': [1, tunnelled(`5904 0000 00000100 00000001 ${'ab'.repeat(12)}`, three, 51)],
  EtherIP: [1, tunnelled('3000', ethernet(datagram), 97)],
  'MPLS in IP': [1, tunnelled('00020140', datagram, 137)],
  'MPLS in GRE': [1, tunnelled('0000 8847 00020140', datagram)],
  'MPLS in PPP': [9, behind('ff03 0281 00020140', datagram)],
  'a pseudowire with a control word': [1, behind(`${MACS} 8847 00020140 00000000`, ethernet(datagram))],
  'backbone bridging': [1, behind(`${MACS} 88a8 0064 88e7 00000457`, ethernet(datagram))],
  'a VN-Tag': [1, behind(`${MACS} 8926 00000001 0800`, datagram)],
  VXLAN: [1, inUdp(4789, '08000000 00002a00')],
  'VXLAN-GPE': [1, inUdp(4790, '0c000001 00002a00', datagram)],
  Geneve: [1, inUdp(6081, '0000 6558 00002a00')],
  'Geneve with an option': [1, inUdp(6081, '0200 6558 00002a00 ffff0101 00000007')],
  TZSP: [1, inUdp(37008, '01 00 0001 01')],
  'TZSP with tags': [1, inUdp(37008, '01 00 0001 00 2804 00000101 01')],
  L2TP: [1, inUdp(1701, '0002 0001 0002 ff03 0021', datagram)],
  'GRE in UDP': [1, inUdp(4754, '0000 0800', datagram)],
  'MPLS in UDP': [1, inUdp(6635, '00020140', datagram)],
  'IP in IPv6': [1, inIpv6(4, datagram)],
  'GRE in IPv6, after an option': [1, inIpv6(60, behind('2f00 0104 00000000 0000 0800', datagram))],
  'VXLAN in IPv6': [1, inIpv6(17, inUdp(4789, '08000000 00002a00').subarray(34))],
  'Junos Ethernet': [178, behind(`${JUNOS} 00`, ethernet(datagram))],
  'Junos Ethernet with extensions': [178, behind(`${JUNOS} 80 ${UNIT}`, tagged(10, datagram))],
  'Junos without a link layer': [178, behind(`${JUNOS} 83 ${UNIT} 02000000`, datagram)],
  'Junos PPP': [179, behind(`${JUNOS} 00 ff03 0021`, datagram)],
  'Junos Frame Relay': [180, behind(`${JUNOS} 00 1861 03cc`, datagram)],
  'Junos Cisco HDLC': [181, behind(`${JUNOS} 00 0f00 0800`, datagram)],
  'Junos PPPoE': [167, behind(`${JUNOS} 00 ${MACS} 8864 ${pppoe}`, datagram)],
  NFLOG: [239, behind(`02000001 0800 0400 00000003 ${digits(datagram.length + 4, 1)}00 0900`, datagram)],
  PPI: [192, behind('0000 0800 01000000', ethernet(datagram))],
  PKTAP: [258, behind(`6c000000 01000000 01000000 ${'656e30'.padEnd(2 * 96, '0')}`, ethernet(datagram))],
  'ATM with LLC': [100, behind('aaaa03 000000 0800', datagram)],
};

/** tshark reads these only when it is told to. */
const GUESSED = {
  'a pseudowire': [1, behind(`${MACS} 8847 00020140`, ethernet(datagram))],
  'a pseudowire to a MAC that starts as IPv4 does': [
    1,
    behind(`${MACS} 8847 00020140 4c5e0c000001 020000000001 0800`, datagram),
  ],
  "VXLAN on Linux's own port": [1, inUdp(8472, '08000000 00002a00')],
  EoIP: [1, tunnelled(`2001 6400 ${digits(datagram.length + 14, 2)} 0700`, ethernet(datagram))],
};

t.test('link layers', async (t) => {
  for (const [name, [linkType, frame]] of Object.entries({ ...LINK_LAYERS, ...GUESSED })) {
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
    const { stdout } = await execa('tshark', ['-n', '-r', file, '-T', 'fields', '-e', 'ospf.lsa.seqnum']);
    const counts = stdout.split('\n').map((line) => line.split(',').length);
    t.same(
      Object.keys(LINK_LAYERS).filter((_, index) => counts[index] !== 3),
      [],
    );
  });
});

t.test('a carrier that is cut short before its OSPF header ends is skipped', async (t) => {
  for (const [name, [linkType, frame]] of Object.entries({ ...LINK_LAYERS, ...GUESSED })) {
    const headers = frame.indexOf(three);
    const cuts = Array.from({ length: headers + 24 }, (_, length) => [0, frame.subarray(0, length)]);
    const { frames, skippedFrames } = await analyze(pcap(cuts, { linkType }));
    t.same(
      [frames.skipped, skippedFrames.filter(({ kind }) => /NaN|undefined/.test(kind))],
      [cuts.length, []],
      name,
    );
  }
});

t.test('Junos gives one link for what a unit sends with a tag and receives without', async (t) => {
  const sent = behind(`${JUNOS} 80 ${UNIT}`, tagged(10, datagram));
  const received = behind(`${JUNOS} 83 ${UNIT} 02000000`, ipv4(three, { from: '10.0.0.2' }));
  t.match(
    await analyze(
      pcap(
        [
          [0, sent],
          [0, received],
        ],
        { linkType: 178 },
      ),
    ),
    {
      vantages: [{ vantage: 'file1 ifl 70', lsas: { first: 3, duplicate: 3 } }],
    },
  );
});

t.test('a mirrored frame that is too long for one UDP packet is joined', async (t) => {
  const pieces = fragments(inUdp(37008, '01 00 0001 01').subarray(34), 64, { protocol: 17, id: 3 });
  t.match(await analyze(pcap(pieces.map((each) => [0, ethernet(each)]))), {
    lsas: { first: 3 },
    frames: { skipped: 0 },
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
    skippedFrames: [{ kind: 'link type 127 (802.11 radiotap)', frames: 3 }],
    frames: { skipped: 3 },
    warnings: [/link type 127/, /No OSPFv2/],
  });
});

t.test('skipped frames are named in the JSON, the summary and the page', async (t) => {
  const arp = behind(`${MACS} 0806`, Buffer.alloc(28));
  const others = [
    ...[arp, arp, inUdp(4789, '08000000 00002a00', arp)],
    ...[3784, 3784, 9999].map((port) => inUdp(port, '', Buffer.alloc(24))),
    tunnelled('00000100 00000001', Buffer.alloc(32), 50),
    behind(`${MACS} 0026 424203`, Buffer.alloc(35)),
    behind(`${MACS} 88b5`, Buffer.alloc(46)),
    behind(`${MACS} 88cc`, Buffer.alloc(46)),
  ];
  const analysis = await analyze(pcap([...frames, ...others.map((frame) => [3, frame])]));
  t.same(
    analysis.skippedFrames.map(({ kind, frames }) => `${frames} ${kind}`),
    ['3 ARP', '2 BFD', '1 UDP port 9999', '1 IPsec ESP', '1 STP', '1 EtherType 0x88b5', '1 LLDP'],
  );
  t.same(analysis.warnings, ['file1: it holds IPsec ESP, in which OSPF cannot be read.']);
  for (const text of [analysisText(analysis), analysisPage(analysis)])
    t.match(text, '10 of 13 frames skipped: 3 ARP, 2 BFD, 1 UDP port 9999, 1 IPsec ESP');
  t.match(analysisPage(analysis), 'LLDP');

  const scan = Array.from({ length: 1000 }, (_, port) => [0, inUdp(10_000 + port, '', hex('00'))]);
  const { skippedFrames } = await analyze(pcap([...scan, [0, arp]]));
  t.same(
    [skippedFrames.length, skippedFrames[0], skippedFrames.at(-1).kind],
    [202, { kind: 'of other kinds', frames: 800 }, 'ARP'],
  );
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
  t.match(await analyze(pcap([10, 11].map((vlan) => [0, tagged(vlan, datagram)]))), {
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
