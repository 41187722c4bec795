import { readFileSync } from 'node:fs';
import t from 'tap';
import { importTopology, topologyFile } from '../../../orchestrator/topology/topology-file.js';
import { refusalOf, savedOtherwise, topologySample } from '../../support/scenario-files.js';
import { read } from './reading.js';

const sample = (name) => importTopology(topologyFile.read({ file: topologySample(name) }));

const TRIANGLE = {
  routers: ['Zürich', 'Genève', 'Bern'],
  links: [
    { ends: ['Zürich', 'Genève'], cost: 25, delay: '1.5ms' },
    { ends: ['Genève', 'Bern'], cost: 10, delay: '0.75ms' },
    { ends: ['Bern', 'Zürich'], cost: 1200, delay: '2ms' },
  ],
  lans: [],
};

t.test('five formats give the same triangle', async (t) => {
  for (const name of ['net.graphml', 'net.gml', 'net.csv', 'net.graph', 'weights.intra', 'latencies.intra']) {
    const { topology, warnings } = sample(name);
    t.same(topology, TRIANGLE, name);
    t.same(
      warnings.map((warning) => /"\w+" was left out/.exec(warning)?.[0]),
      name === 'net.graph' ? ['"bw" was left out'] : [],
    );
  }
});

t.test('every format reads the same however it was saved', async (t) => {
  for (const name of [
    'net.graphml',
    'net.gml',
    'net.csv',
    'net.graph',
    'weights.intra',
    'equator.txt',
    'equator.xml',
    'lab.clab.yml',
    'cabling.csv',
    'netbox.csv',
    'matrix.csv',
  ]) {
    const text = readFileSync(topologySample(name), 'utf8');
    for (const [way, bytes] of Object.entries(savedOtherwise(text)))
      t.same(read(name, bytes).topology, read(name, text).topology, `${name}, ${way}`);
  }
});

t.test('delay follows the great circle at 200 km a millisecond', async (t) => {
  // A quarter of a circle of radius 6,371 km is 10,007.5 km, and a degree of it 111.19 km.
  for (const name of ['equator.txt', 'equator.xml']) {
    t.same(
      sample(name).topology.links.map(({ delay, cost }) => [delay, cost]),
      [
        ['50.038ms', undefined],
        ['50.038ms', undefined],
        ['0.556ms', undefined],
      ],
    );
  }
});

t.test('an untidy graph keeps every router and parallel link, and says what changed', async (t) => {
  const { topology, warnings } = read(
    'a.gml',
    `graph [ directed 1
      node [ id 0 label "A" Longitude 0 Latitude 0 ] node [ id 1 label "A" Longitude 1 Latitude 0 ] node [ id 2 ] node [ id 3 label "A#2" ]
      edge [ source 0 target 1 weight 2.5 ] edge [ source 0 target 1 weight 1 ] edge [ source 1 target 0 weight 4 ]
      edge [ source 2 target 2 ] edge [ source 1 target 2 weight 0 ] ]`,
  );
  t.same(
    topology.routers.map((router) => router.name ?? router),
    ['A', 'A#3', '2', 'A#2'],
  );
  t.same(topology.links, [
    {
      ends: [
        { router: 'A', cost: 5 },
        { router: 'A#3', cost: 8 },
      ],
      delay: '0.556ms',
    },
    { ends: ['A', 'A#3'], cost: 2, delay: '0.556ms' },
    { ends: ['A#3', '2'], cost: 1 },
  ]);
  t.match(warnings, [
    /1 router with a repeated label/,
    /1 router with no label/,
    /to itself dropped/,
    /2 links given in one direction/,
    /multiplied by 2/,
    /0 or less/,
    /1 link with no delay/,
  ]);
});

t.test('weights too large for OSPF are scaled down together', async (t) => {
  const { topology, warnings } = read('a.csv', 'from,to,weight\na,b,1000000\nb,c,250000\n');
  t.same(
    topology.links.map(({ cost }) => cost),
    [10_000, 2500],
  );
  t.match(warnings, [/multiplied by 0.01/]);
});

t.test('yEd: labels and places come from the drawing, and groups are no routers', async (t) => {
  t.same(sample('yed.graphml').topology.routers, [
    { name: 'core & edge', position: { x: 10, y: -20 } },
    { name: 'n1', position: { x: 50, y: -60 } },
  ]);
});

t.test('containerlab: linked bridges are one LAN, and links out of the lab are dropped', async (t) => {
  const { topology, warnings } = sample('lab.clab.yml');
  t.same(topology, {
    routers: ['r1', 'r2', 'zürich'],
    links: [{ ends: ['r1', 'r2'] }, { ends: ['r1', 'r2'], mtu: 9000 }],
    lans: [{ name: 'sw1', routers: ['r2', 'zürich'] }],
  });
  t.match(warnings, [/2 links out of the lab dropped/, /became one LAN/]);
});

t.test('CSV as spreadsheets and people write it', async (t) => {
  const ways = [
    'Source;Target;Cost;Delay (ms)\nZürich;Genève;25;1,5\nGenève;Bern;10;0,75\nBern;Zürich;1200;2\n',
    'sep=;\nOur network;;;\n;;;\nVon;Nach;Metric;Latency\nZürich;Genève;25,00;1,5\n;;;\nGenève;Bern;10,00;0,75\nBern;Zürich;1.200,00;2\n',
    'Links, 2024\n\ncost,delay,Router A,Router B,notes\n25,1500us,Zürich,Genève,"old,\nslow"\n10,"0,75",Genève,Bern\n1 200,2 ms, Bern , Zürich,\n',
    'Zürich\tGenève\t25\t1.5\nGenève\tBern\t10\t0.75\nBern\tZürich\t1200\t2',
    '# an edge list\nZürich  Genève 25 1.5\nGenève  Bern   10 0.75\nBern    Zürich 1200 2\n',
  ];
  for (const text of ways) t.same(read('a.csv', text).topology, TRIANGLE, text.split('\n')[0]);
  t.equal(read('a.csv', 'a,b\nb,c\n').topology.links.length, 2, 'routers called a and b are no header');
  t.has(read('a.csv', 'src,dst,area,name,rate\na,b,1,=1+1,2Mbit').topology.links, [
    { area: 1, name: '=1+1', rate: '2Mbit' },
  ]);
  t.equal(read('a.csv', 'from;to;cost\na;b;1.200', { decimal: ',' }).topology.links[0].cost, 1200);
  t.equal(read('a.csv', 'from,to,km\na,b,7', { costFrom: 'km' }).topology.links[0].cost, 7);
});

t.test('a file that is broken or in doubt is refused with its line and cause', async (t) => {
  const cases = [
    ['a.csv', 'from;to;cost\na;b;1.200', /^a.csv:2 .*a fraction or in the thousands/],
    ['a.csv', 'from,to,cost\na,b,1,5', /^a.csv:2 .*more than 3 cells/],
    ['a.csv', 'from,to,cost\na,b,high\n\nc,,1', /^a.csv:2 .*"high".*\na.csv:4 .*needs two routers/],
    ['a.csv', 'von,nach\nx,y\ny,z\nz,x', /^a.csv:1 .*a header or a link/],
    ['a.csv', 'from,to\n"a,b\nc,d', /^a.csv:2 .*never closed/],
    ['a.csv', 'target,cost,delay\na,1,2\nb,3,4', /^a.csv:1 .*lacks one of the two ends/],
    ['a.csv', 'from,to\n', /no routers/],
    ['a.csv', 'Bern\nBasel\nChur\nThun', /^a.csv:1 .*needs two routers/],
    [
      'a.gml',
      'graph [\n node [ id 1 ]\n node [ id 1 ]\n edge [ source 1 target 2 ] ]',
      /^a.gml:3 .*already defined on line 2.*\na.gml:4 .*"2"/,
    ],
    ['a.gml', 'graph [\n node [ id 1', /^a.gml:2 .*cut short/],
    ['a.graphml', '<graphml>\n<graph>\n<node id="a"></graph>', /^a.graphml:3:\d+ .*not well-formed/],
    [
      'a.graphml',
      '<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]><graphml><graph><node id="&e;"/></graph></graphml>',
      /entity/,
    ],
    ['a.graphml', '<!DOCTYPE html><html></html>', /web page/],
    ['a.graph', 'NODES 2\nlabel x y\na 0 0\nEDGES 0', /^a.graph:1 .*promises 2/],
    [
      'a.clab.yml',
      'topology:\n  nodes: { a: {} }\n  links:\n    - endpoints: [a:e1, b:e1]',
      /^a.clab.yml:4 .*no node "b"/,
    ],
    ['a.clab.yml', 'topology:\n  nodes:\n  {{ range 3 }}', /^a.clab.yml:3 .*template/],
    ['a.dat', 'something', /format cannot be told/],
  ];
  for (const [file, text, words] of cases)
    t.match(
      refusalOf(() => read(file, text)),
      words,
    );
});
