/** What real-files.test.ts checks on the public data sets, on files of our own in the same manner. */

import t from 'tap';
import { planOf } from '../../support/plans.js';
import { folderWith, topologySample } from '../../support/scenario-files.js';
import { simulate } from '../../support/simulate.js';
import { read, said } from './reading.js';

/** As in Topology Zoo: a repeated label, a junction with no place, a loop, parallel links, and a router apart. */
const NODES = [
  { label: 'West', Longitude: 0, Latitude: 60, Internal: 1 },
  { label: 'East', Longitude: 180, Latitude: 60, Internal: 1 },
  { label: 'West', Longitude: 0, Latitude: 59, Internal: 0 },
  { label: 'None', hyperedge: 1 },
  { label: 'Island', Longitude: 10, Latitude: 10 },
];
const SPEED = { LinkSpeed: '2.5', LinkSpeedUnits: 'G', LinkSpeedRaw: 2_500_000_000 };
const EDGES = [
  [0, 1],
  [0, 1],
  [0, 2],
  [2, 3],
  [3, 1],
  [1, 1],
];

const pairs = (values) =>
  Object.entries(values)
    .map(([key, value]) => `${key} ${JSON.stringify(value)}`)
    .join('\n');
const data = (values) =>
  Object.entries(values)
    .map(([key, value]) => `<data key="d${key}">${value}</data>`)
    .join('');
const keys = (domain, all) =>
  Object.keys(Object.assign({}, ...all))
    .map((key) => `<key attr.name="${key}" for="${domain}" id="d${key}"/>`)
    .join('');

const ZOO = {
  'zoo.gml': `graph [ Network "Ours"
    ${NODES.map((node, id) => `node [ ${pairs({ id, ...node })} ]`).join('\n')}
    ${EDGES.map(([source, target]) => `edge [ ${pairs({ source, target, ...SPEED })} ]`).join('\n')} ]`,
  'zoo.graphml': `<graphml>${keys('node', NODES)}${keys('edge', [SPEED])}<graph edgedefault="undirected">
    ${NODES.map((node, id) => `<node id="${id}">${data(node)}</node>`).join('\n')}
    ${EDGES.map(([from, to]) => `<edge source="${from}" target="${to}">${data(SPEED)}</edge>`).join('\n')}</graph></graphml>`,
};

/** As in REPETITA's copies of Rocketfuel: no places, milliseconds, and weights that were doubled. */
const ISP = {
  'weights.intra': 'a+1 b+2 1.5\nb+2 a+1 2\nb+2 c+3 3\nc+3 b+2 3\n',
  'latencies.intra': 'a+1 b+2 7\nb+2 a+1 7\nb+2 c+3 12\nc+3 b+2 12\n',
  'isp.graph':
    'NODES 3\nlabel x y\na+1 0.0 0.0\nb+2 0.0 0.0\nc+3 0.0 0.0\n\nEDGES 4\nlabel src dest weight bw delay\nL0 0 1 3 100 7\nL1 1 0 4 100 7\nL2 1 2 6 100 12\nL3 2 1 6 100 12\n',
};

const at = folderWith(t, { ...ZOO, ...ISP });
const linksOf = (name) =>
  planOf({ topology: { file: at(name) } }).links.map(({ name, ends }) => [name, ends[0].impairment.delayMs]);

t.test('every router and parallel link is kept, with the delay of its great circle', async (t) => {
  for (const name of Object.keys(ZOO)) {
    t.equal(planOf({ topology: { file: at(name) } }).routers.length, 5);
    // Over the pole is 60 degrees, each 111.195 km.
    t.same(linksOf(name), [
      ['West-East', 33.358],
      ['West-East#2', 33.358],
      ['West-West#2', 0.556],
      ['West#2-None', 0],
      ['None-East', 0],
    ]);
    t.same(said(read(name, ZOO[name])).match(/"rateFrom": "\w+"/g), ['"rateFrom": "LinkSpeedRaw"']);
    t.has(read(name, ZOO[name], { rateFrom: 'LinkSpeedRaw' }).topology.links[0], { rate: '2.5Gbit' });
  }
});

t.test('Rocketfuel and its copy in REPETITA are the same network', async (t) => {
  const [own, copy] = ['weights.intra', 'isp.graph'].map(
    (name) => planOf({ topology: { file: at(name) } }).links,
  );
  t.same(own, copy);
  t.same(linksOf('isp.graph'), [
    ['a+1-b+2', 7],
    ['b+2-c+3', 12],
  ]);
});

t.test('SNDlib coordinates that are not on the Earth give no delays', async (t) => {
  const found = read(
    'a.txt',
    'NODES (\n a ( 300 20 )\n b ( 500 700 )\n)\nLINKS (\n L ( a b ) 0 0 0 0 ( )\n)\n',
  );
  t.same(found.topology.links, [{ ends: ['a', 'b'] }]);
  t.match(found.warnings, [/not longitudes and latitudes/]);
});

for (const file of [at('zoo.gml'), at('zoo.graphml'), at('isp.graph'), topologySample('equator.txt')]) {
  t.test(`${file.split('/').at(-1)} converges in sim`, async (t) => {
    const { result } = await simulate({ topology: { file } });
    t.same([result.metrics.converged, result.notConverged], [true, []]);
  });
}
