import t from 'tap';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { openSources } from '../../../orchestrator/monitor/capture/source.js';
import {
  analyze,
  behind,
  digits,
  ethernet,
  external,
  fragments,
  hello,
  ipv4,
  pcap,
  pcapng,
  recorded,
  udp,
  update,
} from '../../support/captures.js';

const [IN, OUT] = [2, 4];
const macOf = (mac) => `0200000000${digits(mac, 1)}0000`;
const cooked = (way, mac, datagram, tag = '') =>
  behind(`${digits(way, 2)} 0001 0006 ${macOf(mac)} ${tag} 0800`, datagram);
const cooked2 = (device, way, datagram) =>
  behind(`0800 0000 ${digits(device, 4)} 0001 ${digits(way, 1)} 06 ${macOf(1)}`, datagram);
const version1 = (frames) =>
  analyze(
    pcap(
      frames.toSorted((a, b) => a[0] - b[0]),
      { linkType: 113 },
    ),
  );
const version2 = (frames) => analyze(pcap(frames, { linkType: 276 }));
const news = (n) => update([external('20.0.0.0', '9.9.9.9', { n, metric: n })]);
const namesOf = ({ vantages }) => vantages.map(({ vantage }) => vantage);

t.test(
  "a capture on FRR's `any` gives what its three interfaces do, through a bridge and VXLAN",
  async (t) => {
    const figuresOf = async (name) => {
      const { packets, lsas, changes, topology, vantages } = await analyzeCaptures(
        openSources([recorded(name)]),
      );
      const links = vantages
        .map((each) => [each.lsas, each.duplicates])
        .sort(([a], [b]) => a.total - b.total);
      return { packets, lsas, changes: changes.total, topology: { ...topology, leftOut: null }, links };
    };
    const expected = await figuresOf('interfaces.pcapng');
    t.equal(expected.links.length, 3);
    t.same(await figuresOf('any-v1.pcap'), expected);
    t.same(await figuresOf('any-v2.pcap'), expected);
  },
);

/** A router hears an LSA on the first of three links and floods it on the others, before any Hello. */
function threeLinks(ownAddress, peerAddress, mask, ownMac = (link) => link) {
  const links = [1, 2, 3];
  return [
    [0, cooked(IN, 11, ipv4(news(5), { from: peerAddress(1) }))],
    ...[2, 3].map((link) => [
      0.001,
      cooked(OUT, ownMac(link), ipv4(news(5), { from: ownAddress(link), id: link })),
    ]),
    ...[1, 11, 21, 31, 41, 51].flatMap((at) =>
      links.flatMap((link) => [
        [
          at,
          cooked(
            OUT,
            ownMac(link),
            ipv4(hello({ mask, neighbors: [`2.2.2.${link}`] }), { from: ownAddress(link), id: link }),
          ),
        ],
        [
          at,
          cooked(
            IN,
            10 + link,
            ipv4(hello({ mask, router: `2.2.2.${link}`, neighbors: ['1.1.1.1'] }), {
              from: peerAddress(link),
            }),
          ),
        ],
      ]),
    ),
  ];
}

t.test('without interfaces, links are told apart by their subnets', async (t) => {
  const analysis = await version1(
    threeLinks(
      (link) => `10.0.${link}.1`,
      (link) => `10.0.${link}.2`,
      0xfffffffc,
    ),
  );
  t.match(analysis, { lsas: { first: 3, duplicate: 0 }, warnings: [/its 3 links were told apart/] });
  t.same(namesOf(analysis), ['file1 10.0.1.0/30', 'file1 10.0.2.0/30', 'file1 10.0.3.0/30']);
});

t.test('and unnumbered ones by their MACs and neighbours', async (t) => {
  const analysis = await version1(
    threeLinks(
      () => '1.1.1.1',
      (link) => `2.2.2.${link}`,
      0,
    ),
  );
  t.match(analysis, { lsas: { first: 3, duplicate: 0 }, vantages: { length: 3 } });
  t.equal(namesOf(analysis)[0], 'file1 between 1.1.1.1 and 2.2.2.1');
});

t.test('where links cannot be told apart, a warning says so', async (t) => {
  const numbered = threeLinks(
    (link) => `10.0.${link}.1`,
    (link) => `10.0.${link}.2`,
    0xfffffffc,
  );
  const cases = {
    'no Hellos': numbered.slice(0, 3),
    'one address and one MAC': threeLinks(
      () => '1.1.1.1',
      (link) => `2.2.2.${link}`,
      0,
      () => 1,
    ),
    'one subnet in three VRFs': threeLinks(
      () => '10.0.0.1',
      () => '10.0.0.2',
      0xfffffffc,
    ),
  };
  for (const [name, frames] of Object.entries(cases))
    t.match((await version1(frames)).warnings, [/cannot be told apart.*-y LINUX_SLL2/], name);
});

t.test("a packet on a bond's port and on the bond counts once, whichever way and port it goes", async (t) => {
  const [a, b, c] = [5, 6, 7].map((n) => ipv4(news(n), { id: n }));
  const analysis = await version2([
    [0, cooked2(2, IN, a)],
    [0, cooked2(9, IN, a)],
    [5, cooked2(9, OUT, b)],
    [5, cooked2(3, OUT, b)],
    [10, cooked2(3, IN, c)],
    [10, cooked2(9, IN, c)],
    [15, cooked2(2, IN, c)],
    [15, cooked2(9, IN, c)],
  ]);
  t.match(analysis, {
    lsas: { total: 4, first: 1, change: 2, duplicate: 1 },
    frames: { total: 8, skipped: 4 },
    skippedFrames: [{ kind: 'copied on another interface', frames: 4 }],
  });
  t.same(namesOf(analysis), ['file1 ifindex 9']);
});

t.test('VLAN interfaces stay apart, though all their packets are on one trunk too', async (t) => {
  const [a, b] = [1, 2].map((id) => ipv4(news(5), { id }));
  const second = await version2([
    [0, cooked2(2, IN, a)],
    [0, cooked2(7, IN, a)],
    [0, cooked2(8, OUT, b)],
    [0, cooked2(2, OUT, b)],
  ]);
  t.same([namesOf(second), second.lsas.total], [['file1 ifindex 7', 'file1 ifindex 8'], 2]);
  const first = await version1([
    [0, cooked(IN, 1, a, '8100 0001')],
    [0, cooked(IN, 1, a)],
    [0, cooked(OUT, 1, b)],
    [0, cooked(OUT, 1, b, '8100 000a')],
  ]);
  t.same([namesOf(first), first.lsas.total], [['file1 vlan 1', 'file1 vlan 10'], 2]);
});

t.test('copies of fragments are not taken for a datagram that lacks some', async (t) => {
  const pieces = fragments(news(5), 32, { id: 4 }).flatMap((piece) => [piece, piece]);
  const frames = [ipv4(hello()), ...pieces].map((each) => [0, cooked(IN, 1, each)]);
  t.match(await version1(frames), { lsas: { total: 1 }, warnings: { length: 0 } });
});

t.test('a VXLAN is one link, and its copies for each endpoint count once', async (t) => {
  const to = (endpoint) => [
    0,
    ethernet(udp(behind('08000000 00002a00', ethernet(ipv4(news(5)))), 4789, { to: endpoint })),
  ];
  const analysis = await analyze(pcap([to('192.0.2.2'), to('192.0.2.3')]));
  t.same([namesOf(analysis), analysis.lsas.total], [['file1 vni 42'], 1]);
});

t.test('a mirror port that takes the tags off still gives a link for each subnet', async (t) => {
  const speak = (addresses) =>
    addresses.map((from) => [1, ethernet(ipv4(hello({ router: from }), { from }))]);
  const floods = ['10.0.1.1', '10.0.2.1'].map((from) => [0, ethernet(ipv4(news(5), { from }))]);
  t.match(await analyze(pcap([...floods, ...speak(['10.0.1.1', '10.0.1.2', '10.0.2.1', '10.0.2.2'])])), {
    lsas: { first: 2, duplicate: 0 },
    warnings: [/several subnets/],
  });
  t.match(
    await analyze(pcap([...floods, ...speak(['10.0.1.1', '10.0.2.1'])])),
    { lsas: { first: 1, duplicate: 1 }, warnings: { length: 0 } },
    'but the two ends of one link may be in different subnets',
  );
});

t.test('two interfaces of a pcapng file that carry the same packets are named', async (t) => {
  const frame = ethernet(ipv4(hello(), { id: 77 }));
  t.match(
    (
      await analyze(
        pcapng([
          [0, frame, 0],
          [0, frame, 1],
        ]),
      )
    ).warnings,
    [/^file1 and file1 interface #1 carry the same packets/],
  );
});
