import { readFileSync } from 'node:fs';
import t from 'tap';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { childOf } from '../../../orchestrator/schema/raw.js';
import { scenarioOfTopology } from '../../../orchestrator/planner/import-topology.js';
import { folderWith, refusalOf, topologySample } from '../../support/scenario-files.js';
import { linksOf, read, routersOf, said } from './reading.js';

const GML = `graph [ referenceBandwidth 100 Creator "x"
  node [ id 0 label "a" loopback "192.0.2.1" color "red" ] node [ id 1 label "b" ]
  edge [ source 0 target 1 id "e1" km 120 rtt "4 ms" area 2 mtu 9000 loss "1%" jitter_ms 2 bandwidth "10 Gbps" owner "us" te [ colour 3 ] ] ]`;

t.test('each attribute that is left out is named, and the option that is offered takes it', async (t) => {
  const { warnings } = read('a.gml', GML);
  const offers = warnings.flatMap((warning) => /"\w+From": "[^"]+"/.exec(warning) ?? []);
  const taken = offers.map((offer) => read('a.gml', GML, JSON.parse(`{${offer}}`)).topology.links[0]);
  t.same(
    taken,
    [
      { cost: 120 },
      { delay: '4ms' },
      { area: 2 },
      { mtu: 9000 },
      { loss: '1%' },
      { jitter: '2ms' },
      { rate: '10 Gbps' },
      { cost: 3 },
    ].map((setting) => ({ ends: ['a', 'b'], ...setting })),
  );
  t.match(warnings.slice(offers.length), [
    /"owner" was left out/,
    /"referenceBandwidth"/,
    /attribute "loopback" was/,
  ]);
  t.notMatch(said(read('a.gml', GML, { costFrom: 'km' })), /"km"/);
});

t.test('`import` names flags, and a scenario names keys', async (t) => {
  const at = folderWith(t, {
    'a.csv': "from,to,format,$(it's) km,speed\nx,y,f,3,100\ny,x,f,3,100\n",
    's.json': { topology: { file: 'a.csv' } },
  });
  t.match(scenarioOfTopology({ file: at('a.csv') }).warnings, [
    / --directed makes/,
    / --cost-from '\$\(it'\\''s\) km' takes/,
    / --rate-from speed takes .* --rate-unit says/,
    /the column "format" was left out/,
  ]);
  t.match(loadScenario(at('s.json')).warnings, [
    /"directed": true/,
    /"costFrom": /,
    /"rateFrom": "speed"/,
    /"format"/,
  ]);
  t.match(
    refusalOf(() => scenarioOfTopology({ file: at('a.csv'), rateFrom: 'speed' })),
    /a.csv:2 .*set --rate-unit/,
  );
});

t.test('capacities, demands and what only a companion file has', async (t) => {
  const rateOf = (...given: [string, string | Buffer, object]) =>
    childOf(read(...given).topology.links[0], 'rate');
  const repetita = readFileSync(topologySample('net.graph'));
  t.equal(rateOf('a.graph', repetita, { rateFrom: 'bw' }), '1Gbit', 'REPETITA counts in kbit/s');
  t.match(said(read('a.graph', repetita, { costFrom: 'km' })), /"costFrom": "km" has no effect/);
  const sndlib =
    'NODES (\n a\n b\n)\nLINKS (\n L ( a b ) 155.00 0.00 3.00 9.00 ( 40.00 2.00 )\n)\nDEMANDS (\n D ( a b ) 1 3 UNLIMITED\n)\n';
  t.same(linksOf(read('a.txt', sndlib)), ['a-b 3']);
  t.match(read('a.txt', sndlib).warnings, [
    /"rateFrom": "capacity"/,
    /"costFrom": "setupCost"/,
    /demands and modules/,
  ]);
  t.equal(rateOf('a.txt', sndlib, { rateFrom: 'capacity', rateUnit: 'Mbit' }), '155Mbit');
  const at = folderWith(t, { 'weights.intra': 'a b 1\nb a 1\n', 'latencies.intra': 'a b 2\nb c 3\n' });
  t.match(scenarioOfTopology({ file: at('weights.intra') }).warnings, [
    /1 line of latencies.intra left out.*"b c"/,
  ]);
  t.match(said(read('a.csv', 'from,to,,cost\nx,y,spare,1\n')), /"\(column 3\)" was left out/);
});

const LAB = `topology:
  defaults: { kind: linux, memory: 1Gb }
  kinds:
    nokia_srlinux: { cpu: 2, image: srl }
  nodes:
    p1: { image: "frr:9", cpu: 0.25, memory: 256MiB, startup-config: p1.cfg }
    p2: { kind: nokia_srlinux }
    pc: { image: busybox, cpu: 900 }
    spare: { image: "frr:9" }
    graphs: { image: prometheus }
  links:
    - { endpoints: ["p1:e1", "p2:e1"], vars: { cost: 40 } }
    - endpoints: ["pc:e1", "p2:e2"]
`;

t.test('containerlab: limits are kept, and the rest is named', async (t) => {
  const found = read('a.clab.yml', LAB);
  t.same(found.topology.routers, [
    { name: 'p1', cpu: 0.25, memory: '256MiB' },
    { name: 'p2', cpu: 2, memory: '1GB' },
    { name: 'pc', memory: '1GB' },
    { name: 'spare', memory: '1GB' },
  ]);
  t.match(found.warnings, [
    /the cpu of "pc" was left out/,
    /left out: "graphs"\. "keepAll": true/,
    /"linux frr:9" \("p1" and "spare"\), "nokia_srlinux srl" \("p2"\) and "linux busybox" \("pc"\)/,
    /"startup-config" \("p1"\)/,
    /"costFrom": "vars.cost"/,
  ]);
  const whole = read('a.clab.yml', LAB, { keepAll: true, costFrom: 'vars.cost' });
  t.same([routersOf(whole).length, linksOf(whole)], [5, ['p1-p2 40', 'pc-p2']]);
});

t.test('containerlab: names stay as written, and a misplaced section is told', async (t) => {
  const nodes = 'topology:\n  nodes:\n    007:\n    true:\n    2.50:\n';
  const links =
    'links: [{ endpoints: ["007:a", "true:a"] }, { endpoints: [{ node: 2.50 }, { node: 007 }] }]\n';
  t.same(linksOf(read('a.clab.yml', `${nodes}  ${links}`)), ['007-true', '2.50-007']);
  for (const indent of ['', '    '])
    t.match(
      refusalOf(() => read('a.clab.yml', nodes + indent + links)),
      /^a.clab.yml:6 .*"links" belongs right under "topology"/,
    );
  t.match(read('a.clab.yml', `${nodes}  ${links.replace('links', 'link')}`).warnings, [
    /Did you mean "links"/,
    /no links/,
  ]);
});

t.test('a file of another kind is told so in one line, whatever it is called', async (t) => {
  const hex = (start) => Buffer.from(start.padEnd(64, '0'), 'hex');
  const cases: [string | Buffer, RegExp][] = [
    [hex('89504e470d0a1a0a'), /a picture/],
    [hex('ffd8ffe0'), /a picture/],
    ['%PDF-1.4\n1 0 obj\n', /PDF/],
    [hex('504b0304'), /workbook/],
    [hex('d0cf11e0a1b11ae1'), /Office/],
    [hex('d4c3b2a1'), /packet capture/],
    ['<?xml version="1.0"?>\n<!DOCTYPE html>\n<html></html>', /web page/],
    ['<svg xmlns="http://www.w3.org/2000/svg"/>', /a picture/],
    ['<mxfile><diagram/></mxfile>', /draw.io/],
    ['hostname r1\ninterface eth0\nrouter ospf\n', /configuration/],
    ['set protocols ospf area 0 interface ge-0/0/0\n', /configuration/],
    ['r1# show ip ospf database\n\n  OSPF Router with ID (192.0.2.1)\n', /OSPF database/],
    ['{ "topology": { "generate": "ring", "routers": 4 } }', /a scenario already/],
    ['name: x\ntopology:\n  routers: [a, b]\n', /a scenario already/],
    ['seconds,dispersion,adjacenciesUp\n0,0,4\n1,2,4\n', /timeline/],
    ['graph G {\n a -- b\n}\n', /Graphviz/],
    ['*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n', /Pajek/],
  ];
  for (const [content, words] of cases) {
    for (const file of ['a.txt', 'a.yaml', 'a.graphml', 'a']) {
      const refusal = refusalOf(() => read(file, content));
      t.ok(words.test(refusal) && !refusal.includes('\n'), refusal);
    }
  }
  const prose =
    'Dear all,\nthe new links are now in service.\nPlease check the costs that we agreed on.\n'.repeat(30);
  t.match(
    refusalOf(() => read('a.txt', prose)),
    /^a.txt:\d+ +this does not look like a list of links.*$/,
  );
  t.match(
    refusalOf(() => read('a.txt', '<inventory>\n<item/>\n</inventory>')),
    /this is XML, but/,
  );
  t.match(
    refusalOf(() => read('a.json', '{ "a": 1 }')),
    /this is JSON, but/,
  );
  t.match(
    refusalOf(() => read('a.csv', 'Id,Label,timeset\n0,a,\n1,b,\n')),
    /table of nodes/,
  );
  t.equal(read('a.txt', 'hostname r1\nr1 router\nrouter ospf\n', { format: 'csv' }).topology.links.length, 3);
});
