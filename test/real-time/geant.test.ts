import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { dockerRuntime } from '../../orchestrator/runtimes/docker/index.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { needsPrograms, needsShared, shared } from '../support/needs.js';
import { needsRuntime, ping, QUICK, scratch } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const options = { ...needsPrograms('tshark', 'mergecap', 'ping'), ...(await needsRuntime('docker')) };

/** Without the reference data, a grid of the same size takes GÉANT's place. */
const { topology, links, names } = needsShared().skip
  ? { topology: { generate: 'grid', rows: 5, columns: 8 }, links: 67, names: ['r4', 'r20', 'r1', 'r40'] }
  : {
      topology: { file: shared('topologies/zoo/Geant2012.graphml') },
      links: 61,
      names: ['UK', 'CH', 'PT', 'GR'],
    };
const [SOURCE, CRASHED, NEAR, FAR] = names;

const scenario = () => ({
  topology,
  defaults: {
    router: { profile: 'priority', ospf: { ...QUICK, helloInterval: '1s', retransmitInterval: '3s' } },
  },
  events: [
    { at: '0s', type: 'inject-externals', routers: [SOURCE], count: 5000 },
    { at: '1s', type: 'link-down', links: { busiest: 1 } },
    { at: '2s', type: 'router-down', routers: [CRASHED] },
  ],
});

t.test('40 routers in sim take 5,000 externals, a link cut and a crash', async (t) => {
  const { result, routes } = await simulate(scenario());
  t.match(result, { routers: 40, links, metrics: { converged: true, adjacencyLosses: 0 } });
  t.equal(Object.keys(routes(NEAR)).filter((prefix) => prefix.startsWith('100.')).length, 5000);
});

t.test('40 routers in containers take 5,000 externals, a link cut and a crash', { ...options }, async (t) => {
  const folder = scratch(t);
  const { plan } = loadScenarioObject(scenario());
  const index = (name) => plan.routers.findIndex((router) => router.name === name);
  const captureFiles = plan.links.map((_, link) => join(folder, `${link}.pcap`));
  const { result } = await runPlan(plan, {
    runtime: dockerRuntime,
    captureFiles,
    async beforeStop(lab) {
      const far = formatAddress(plan.routers[index(FAR)].config.routerId);
      t.equal(
        (await ping(lab, index(NEAR), far, '-c2', '-i0.2', '-W10')).received,
        2,
        'a ping crosses the network',
      );
      const { stdout } = await lab.exec(index(FAR), ['ip', 'route', 'show', 'root', '100.64.0.0/10']);
      t.equal(
        stdout.match(/^100\./gm).length,
        5000,
        "`ip route` shows the externals in a far router's kernel",
      );
    },
  });
  t.match(result, {
    routers: 40,
    links,
    metrics: { converged: true },
    environment: { kernelTablesChecked: 39 },
  });
  t.same(result.notConverged, []);

  t.equal(readdirSync(folder).length, links);
  const merged = join(folder, 'all.pcap');
  await execa('mergecap', ['-a', '-w', merged, ...captureFiles.filter((_, link) => link % 6 === 0)]);
  const tshark = async (...flags) =>
    (await execa('tshark', ['-n', '-r', merged, '-o', 'ip.check_checksum:TRUE', ...flags])).stdout;
  const [faults, checksums] = await Promise.all([
    tshark('-Y', '_ws.malformed || _ws.expert.severity >= warning || ip.checksum.status != 1'),
    execa('sh', [
      '-c',
      'tshark -n -r "$1" -O ospf | grep -E "^        (Message Type|Checksum): .*[])]$" | sed "s/0x[0-9a-f]*//" | sort -u',
      'sh',
      merged,
    ]),
  ]);
  t.equal(faults, '', 'tshark finds nothing malformed');
  t.same(
    checksums.stdout.split('\n').map((line) => line.trim()),
    [
      'Checksum:  [correct]',
      'Message Type: DB Description (2)',
      'Message Type: Hello Packet (1)',
      'Message Type: LS Acknowledge (5)',
      'Message Type: LS Request (3)',
      'Message Type: LS Update (4)',
    ],
  );
});
