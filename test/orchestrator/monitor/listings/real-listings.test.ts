/** Real routers' listings, judged by what those routers worked out. Where they are absent, dialects.test.ts covers the same code. */

import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { InputError } from '../../../../orchestrator/errors.js';
import { GroundTruth } from '../../../../orchestrator/metrics/ground-truth.js';
import { scenarioOfLsas } from '../../../../orchestrator/monitor/import.js';
import { checkedOptions } from '../../../../orchestrator/monitor/listings/encode.js';
import { readListing } from '../../../../orchestrator/monitor/listings/read.js';
import { shownText } from '../../../../orchestrator/monitor/listings/terminal-log.js';
import { formatPrefix } from '../../../../router-image/ospf/address.js';
import { filesIn } from '../../../support/captures.js';
import { needsShared, shared } from '../../../support/needs.js';
import { simulate } from '../../../support/simulate.js';

const lsdb = (...parts) => shared('lsdb', ...parts);
const textOf = (file) => shownText(readFileSync(file), file);
const lsasOf = (file) => readListing(textOf(file), file).databases.flatMap(({ lsas }) => lsas);

t.test("the mesh has every one of BIRD's distances", needsShared(), async (t) => {
  for (const [month, count, leftOut] of [
    ['mar', 588, [/unreachable.*: 10.69.3.97 and 10.69.4.46\./, /One-way.*: 10.69.3.97 to 10.69.50.50\./]],
    ['apr', 594, []],
  ] as const) {
    const file = lsdb('bird-mesh', `ospf_state_output_${month}_29_2023.txt`);
    const printed = [
      ...textOf(file).matchAll(/^\t(?:router|network) (\S+)\n(?:\t\tdr .*\n)?\t\tdistance (\d+)/gm),
    ];
    const expected = Object.fromEntries(printed.map(([, name, distance]) => [name, Number(distance)]));
    const { plan, warnings } = await scenarioOfLsas(file, {});
    const graph = new GroundTruth(plan).topology.graphs.get(0);
    const { costs } = graph.treeFrom(plan.routers.findIndex(({ name }) => expected[name] === 0));
    const nameOf = ({ router, leaves }) => (router < 0 ? formatPrefix(leaves[0]) : plan.routers[router].name);
    t.equal(printed.length, count);
    t.same(
      Object.fromEntries(graph.vertices.map((vertex) => [nameOf(vertex), costs[vertex.index]])),
      expected,
    );
    for (const words of leftOut) t.match(warnings.join('\n'), words);
  }
});

t.test("the LSAs of Cisco's log, encoded again, give their printed checksums", needsShared(), async (t) => {
  const file = lsdb('topolograph', 'demo_LSDB.txt');
  const lsas = lsasOf(file);
  t.equal(lsas.filter(({ type }) => type === 1).length, 17);
  t.equal(lsas.length, textOf(file).match(/Checksum:/g).length);
  t.same(
    new Set(lsas.map(checkedOptions)),
    new Set([0x22]),
    'each with the DC bit that is printed, and the E bit',
  );
  const { plan, warnings, scenario } = await scenarioOfLsas(file, {});
  t.same([plan.routers.length, warnings], [14, []]);
  t.ok((await simulate(scenario)).metrics.converged);
  const pair = await scenarioOfLsas(
    ['Cisco_ospf.txt', 'Juniper_ospf.txt'].map((name) => lsdb('topolograph', name)),
    {},
  );
  t.match(pair.plan, { routers: { length: 5 }, links: { length: 4 } });
});

/** Each prefix's cost, and the addresses of its next hops. */
async function tablesOf(files) {
  const { scenario, plan } = await scenarioOfLsas(files, {});
  const { observer } = await simulate(scenario);
  return (name) => {
    const table = {};
    observer.tables.forEach(
      plan.routers.findIndex((router) => router.name === name),
      (address, length, { cost, hops }) => {
        const via = hops.hops
          .filter((hop) => hop.address !== 0)
          .map((hop) => formatPrefix({ address: hop.address, length: 32 }).slice(0, -3));
        table[formatPrefix({ address, length })] = { cost, via: via.sort() };
      },
    );
    return table;
  };
}

t.test("Nokia's routers have their own route tables", needsShared(), async (t) => {
  for (const name of ['r1', 'r3']) {
    const [state, table] = ['ospf', 'route-table'].map((part) =>
      lsdb('nokia', name, `info_json_state_router_Base_${part}.txt`),
    );
    const [ospf] = JSON.parse(textOf(state))['nokia-state:ospf'];
    const ours = (await tablesOf(state))(ospf['oper-router-id']);
    const routes = ospf.route.filter((route) => route['route-type'] === 'network');
    t.same(
      ours,
      Object.fromEntries(
        routes.map((route) => [
          route.destination,
          { cost: route.cost, via: route['next-hop'].flatMap((hop) => hop['ip-address'] ?? []) },
        ]),
      ),
    );
    const [learned] = JSON.parse(textOf(table))['nokia-state:unicast'].ipv4.route.filter(
      ({ protocol }) => protocol === 'ospf',
    );
    t.same(ours[learned['ipv4-prefix']], {
      cost: learned.nexthop[0].metric,
      via: [learned.nexthop[0]['nexthop-ip']],
    });
  }
});

t.test(
  "holo's routers have their own route tables, from all the files and from each one's own",
  needsShared(),
  async (t) => {
    for (const network of readdirSync(lsdb('holo')).filter((name) => name.startsWith('topo'))) {
      const files = filesIn(lsdb('holo', network)).map((folder) => `${folder}/northbound-state.json`);
      const merged = await tablesOf(files);
      for (const file of files) {
        const ospf = JSON.parse(textOf(file))['ietf-routing:routing']['control-plane-protocols'][
          'control-plane-protocol'
        ][0]['ietf-ospf:ospf'];
        const expected = Object.fromEntries(
          ospf['local-rib'].route.map(({ prefix, metric, 'next-hops': hops }) => [
            prefix,
            { cost: metric, via: (hops?.['next-hop'] ?? []).flatMap((hop) => hop['next-hop'] ?? []).sort() },
          ]),
        );
        const id = ospf['router-id'];
        t.same(merged(id), expected, `${network} ${id}`);
        t.same((await tablesOf(file))(id), expected, `${network} ${id} alone`);
      }
    }
  },
);

t.test(
  'every LSA in the samples of syntax is read, and each summary is told so',
  needsShared(),
  async (t) => {
    const folders = [
      ...['iosxe', 'iosxr', 'nxos', 'junos'].map((name) => lsdb('genieparser', name)),
      lsdb('ntc-templates'),
    ];
    for (const file of folders.flatMap(filesIn).filter((name) => !name.endsWith('LICENSE'))) {
      const printed = textOf(file).match(/LS age:|0x8[\da-f]{7} +\d+ +0x\w+ +0x/g)?.length;
      if (!printed)
        await t.rejects(scenarioOfLsas(file, {}), /this is a summary.*`show ip ospf database router`/, file);
      else t.equal(lsasOf(file).length, printed, file);
      await scenarioOfLsas(file, {}).catch((error) => t.type(error, InputError));
    }
  },
);
