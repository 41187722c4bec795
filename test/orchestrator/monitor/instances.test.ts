import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import t from 'tap';
import { Instances } from '../../../orchestrator/monitor/analysis/instances.js';
import { summarizeInstances } from '../../../orchestrator/monitor/analysis/summarize-instances.js';
import { VantagePoint } from '../../../orchestrator/monitor/analysis/area-view.js';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { FrameReader } from '../../../orchestrator/monitor/capture/frame-reader.js';
import { LinkLayers } from '../../../orchestrator/monitor/capture/link-layers.js';
import { openSources } from '../../../orchestrator/monitor/capture/source.js';
import { analysisPage } from '../../../orchestrator/monitor/output/page.js';
import { analysisText } from '../../../orchestrator/monitor/output/terminal.js';
import { Listener } from '../../../router-image/listener/listener.js';
import {
  MACS,
  START_MS,
  analyze,
  behind,
  digits,
  ethernet,
  hello,
  ipv4,
  pcap,
  recorded,
  routerLsa,
  sourceOf,
  tagged,
  udp,
  update,
} from '../../support/captures.js';
import { saved, scratch, stormlab } from '../../support/real-time.js';

const [A, B] = ['1.1.1.1', '2.2.2.2'];
const pair = (cost, n, [a, b] = [A, B]) =>
  update([routerLsa(a, [[1, b, '10.0.0.1', cost]], { n }), routerLsa(b, [[1, a, '10.0.0.2', cost]], { n })]);

/** Two networks each refresh two LSAs three times, 20 s apart. `carry` puts a datagram in the first or the second. */
const twoNetworks = (carry, { firstNumbers = [5, 7], ids = [A, B] } = {}) =>
  [0, 1, 2, 3].flatMap((round) => [
    [1800 * round, carry(1, ipv4(pair(10, firstNumbers[0] + round)))],
    [1800 * round + 20, carry(2, ipv4(pair(30, firstNumbers[1] + round, ids)))],
  ]);
const QUIET = {
  instances: { length: 2 },
  lsas: { total: 16, first: 4, refresh: 12, change: 0, duplicate: 0 },
  changes: { total: 0 },
};
const costsOf = ({ instances }) => instances.map(({ topology }) => topology.links[0].ends[0].cost);

const CARRIERS = {
  VLANs: tagged,
  'a VLAN and the untagged one': (which, datagram) =>
    which === 1 ? ethernet(datagram) : tagged(2, datagram),
  'outer tags': (which, datagram) => behind(`${MACS} 88a8 ${digits(which, 2)} 8100 000a 0800`, datagram),
  VNIs: (which, datagram) =>
    ethernet(udp(behind(`08000000 ${digits(which, 3)}00`, ethernet(datagram)), 4789)),
  'GRE keys': (which, datagram) =>
    ethernet(ipv4(behind(`2000 0800 ${digits(which, 4)}`, datagram), { protocol: 47 })),
};

t.test('two VRFs with the same router IDs are two instances', async (t) => {
  for (const [name, carry] of Object.entries(CARRIERS)) {
    const analysis = await analyze(pcap(twoNetworks(carry)));
    t.match(analysis, QUIET, name);
    t.same(costsOf(analysis), [10, 30]);
  }
  for (const firstNumbers of [
    [5, 5],
    [5, 900],
    [900, 5],
  ])
    t.match(await analyze(pcap(twoNetworks(tagged, { firstNumbers }))), QUIET, `from ${firstNumbers}`);
  t.match(
    await analyze(pcap(twoNetworks(tagged, { ids: ['3.3.3.3', '4.4.4.4'] }))),
    QUIET,
    'and with other IDs',
  );
});

t.test('they are, in a file each and in rotated files', async (t) => {
  const frames = twoNetworks(tagged);
  t.match(await analyze(...[0, 1].map((odd) => pcap(frames.filter((_, index) => index % 2 === odd)))), QUIET);
  t.match(await analyze(pcap(frames.slice(0, 3)), pcap(frames.slice(3))), {
    ...QUIET,
    vantages: { length: 2 },
  });
});

t.test('and when the second is first heard at any point of a long capture', async (t) => {
  const [first, ...rest] = twoNetworks(tagged);
  // 50,000 packets are held at most, and fewer while there is only one link.
  for (const [hellos, vlan] of [
    [3000, 1],
    [49_997, 2],
    [60_000, 2],
  ]) {
    const greetings = Array(hellos).fill([1, tagged(vlan, ipv4(hello()))]);
    t.match(await analyze(pcap([first, ...greetings, ...rest])), { ...QUIET, packets: { hello: hellos } });
  }
});

t.test('the summary and the page have a part for each, and --one-instance joins them', async (t) => {
  const file = pcap(twoNetworks(tagged));
  const analysis = await analyze(file);
  const titles = ['Instance 1, on file1 vlan 1', 'Instance 2, on file1 vlan 2'];
  t.same(analysisText(analysis).match(/Instance \d, on file1 vlan \d/g), titles);
  const headings = [...parseHTML(analysisPage(analysis)).document.querySelectorAll('h1')];
  t.same(
    headings.map((each) => each.textContent),
    ['LSA traffic', ...titles],
  );
  t.same(
    analysis.routers.map(({ instance, router }) => `${instance} ${router}`),
    [`1 ${A}`, `1 ${B}`, `2 ${A}`, `2 ${B}`],
  );
  const { stdout } = await stormlab(['analyze', '-', '--json', '--one-instance'], {
    stdin: undefined,
    input: file,
  });
  t.equal(JSON.parse(stdout).instances, undefined);
});

async function packetsOf(file) {
  const [reader, layers, packets] = [
    new FrameReader(openSources([file])[0], () => undefined),
    new LinkLayers(),
    [],
  ];
  while (await reader.fill()) {
    while (reader.next()) {
      const found = layers.unwrap(reader.frame);
      if (typeof found !== 'string')
        packets.push({ ...found, atMs: reader.frame.atMs, payload: Buffer.from(found.payload) });
    }
  }
  return packets;
}

t.test("BIRD's two instance IDs on one link (RFC 6549)", async (t) => {
  const file = recorded('instance-ids.pcap');
  const analysis = await analyzeCaptures(openSources([file]));
  t.same(costsOf(analysis).sort(), [5, 8]);
  t.match(analysis, { lsas: { total: 8, duplicate: 0, invalid: 0 }, warnings: { length: 1 } });

  const packets = await packetsOf(file);
  const figuresOf = ({ packets, lsas, changes, topology }) => ({
    packets,
    lsas,
    changes: changes.total,
    topology,
  });
  const alone = [];
  for (const id of [0, 5]) {
    const own = packets.filter(({ payload }) => payload[14] === id);
    alone.push(
      figuresOf(
        await analyze(
          pcap(
            own.map(({ atMs, source, payload }) => [
              (atMs - packets[0].atMs) / 1000,
              ethernet(ipv4(payload, { from: source })),
            ]),
          ),
        ),
      ),
    );
  }
  t.same(analysis.instances.map(figuresOf), alone, 'each is as it would be alone');
  const live = await analyzeCaptures(openSources([file]), { watcherOf: () => undefined });
  t.same(live.instances.map(figuresOf), alone, 'and so it is live');

  const [instances, place] = [new Instances({ watcherOf: () => undefined }), new VantagePoint('eth0')];
  const listener = new Listener({ mode: 'tap' }, { pass: (heard) => instances.hear(place, heard) });
  for (const { atMs, source, destination, payload } of packets)
    listener.receive(atMs, source, destination, payload);
  t.same(costsOf(summarizeInstances(instances, { sources: [] })).sort(), [5, 8], 'are two to a listener too');

  const onVlans = packets.map(({ atMs, source, payload }) => [
    (atMs - packets[0].atMs) / 1000,
    // The instance with an ID has a digest, and so no checksum to mend.
    tagged(1 + payload[14], ipv4(Buffer.from(payload).fill(0, 14, 15), { from: source })),
  ]);
  t.same(costsOf(await analyze(pcap(onVlans))).sort(), [5, 8], 'and two on VLANs, with no IDs');
});

t.test('a live capture tells of a change under its instance, and of no other', async (t) => {
  const frames = [
    ...Array.from({ length: 20 }, (_, beat) =>
      [1, 2].map((vlan) => [10 * beat, tagged(vlan, ipv4(hello()))]),
    ).flat(),
    [15, tagged(1, ipv4(pair(10, 5)))],
    [45, tagged(2, ipv4(pair(30, 7)))],
    [105, tagged(1, ipv4(pair(10, 6)))],
    [135, tagged(2, ipv4(update([routerLsa(A, [[1, B, '10.0.0.1', 31]], { n: 8 })])))],
  ];
  const input = pcap(frames.sort((a, b) => a[0] - b[0]));
  const { stdout } = await stormlab(['monitor', '--stdin', '--ndjson'], { stdin: undefined, input });
  const lines = stdout.split('\n').map((line) => JSON.parse(line));
  t.match(lines, {
    length: 1,
    0: { instance: 2, kind: 'cost', time: new Date(START_MS + 135_000).toISOString() },
  });
});

t.test('the links of one network are one instance, through flaps, a partition and restarts', async (t) => {
  const folder = scratch(t);
  const scenario = saved(folder, 'rough.json', {
    topology: { generate: 'ring', routers: 8, chords: [3] },
    defaults: { link: { loss: '2%' } },
    overrides: [{ routers: ['r2', 'r6'], externals: 5 }],
    events: [
      { at: '5s', type: 'flap', links: { random: 4 }, period: '30s', times: 4 },
      { at: '200s', type: 'partition', routers: ['r1', 'r2', 'r3'], for: '5m' },
      { at: '300s', type: 'router-down', routers: ['r2', 'r6'], for: '100s' },
    ],
  });
  const run = join(folder, 'run');
  await stormlab(['run', scenario, '--runtime', 'sim', '--capture', '--out', run]);
  const files = readdirSync(join(run, 'capture')).map((name) => join(run, 'capture', name));
  const together = await analyzeCaptures(openSources(files), { oneInstance: true });
  t.ok(together.vantages.length === 16 && together.changes.total > 50);
  t.same(await analyzeCaptures(openSources(files)), together);
  for (const other of files.slice(-5))
    t.equal((await analyzeCaptures(openSources([files[0], other]))).instances, undefined);
});

t.test('so are two links of it that were watched on different days', async (t) => {
  const day = (from, at, n) =>
    sourceOf(
      pcap([0, 1, 2].map((round) => [at + 1800 * round, ethernet(ipv4(pair(10, n + round), { from }))])),
      from,
    );
  t.equal(
    (await analyzeCaptures([day('10.0.0.1', 0, 5), day('10.0.1.1', 864_000, 485)])).instances,
    undefined,
  );
});
