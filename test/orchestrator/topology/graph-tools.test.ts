import { readFileSync } from 'node:fs';
import t from 'tap';
import { childOf } from '../../../orchestrator/schema/raw.js';
import { refusalOf, savedOtherwise, topologySample } from '../../support/scenario-files.js';
import { linksOf, read, routersOf, said } from './reading.js';

const textOf = (name) => readFileSync(topologySample(name), 'utf8');
const sample = (name, options = {}) => read(name, textOf(name), options);

// The samples whose names start with "nx" were written by NetworkX 2.8.8.
t.test('each format that NetworkX writes gives the graph that it was given', async (t) => {
  const topology = {
    routers: ['Oslo', 'Malmö', 'Turku'],
    links: [
      { ends: ['Oslo', 'Malmö'], cost: 4, delay: '2.5ms' },
      { ends: ['Oslo', 'Turku'], cost: 30, delay: '4ms' },
      { ends: ['Malmö', 'Turku'], cost: 9, delay: '3.25ms' },
    ],
    lans: [],
  };
  for (const end of [
    '.edgelist',
    '-multiline.adjlist',
    '.gexf',
    '.gml',
    '.graphml',
    '.json',
    '-adjacency.json',
    '-cytoscape.json',
  ]) {
    t.same(read('no-extension', textOf(`nx${end}`)), { topology, warnings: [] }, end);
    for (const [way, bytes] of Object.entries(savedOtherwise(textOf(`nx${end}`))))
      t.same(read(`nx${end}`, bytes).topology, topology, `${end}, ${way}`);
  }
  t.same(linksOf(sample('nx.adjlist')), ['Oslo-Malmö', 'Oslo-Turku', 'Malmö-Turku']);
  t.same(routersOf(read('a.adjlist', '0 1 2\n1\n2\n3\n')), ['0', '1', '2', '3']);
});

t.test('NetworkX edge lists: delimiters, tuples, NumPy numbers, text and directions', async (t) => {
  const cases = [
    ["New York,b,{'weight': 3, 'note': 'it\\'s, {a}: \"x\"', 'via': [1, (2, 3)]}", ['New York-b 3']],
    ["a b {'weight': np.float64(2.0)}\nb c {}\nc a {'weight': None}", ['a-b 2', 'b-c', 'c-a']],
    ['(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}', ['(0, 0)-(0, 1)', '(0, 1)-(1, 1)']],
    ['(0, 0) (0, 1) 7.0', ['(0, 0)-(0, 1) 7']],
    ['0 1 3.0\n1 2 4.0\n', ['0-1 3', '1-2 4']],
    ["a b {'weight': 5}\nb a {'weight': 50}", ['a-b 5/50']],
    ["a b {'weight': 5}\na b {'weight': 6}", ['a-b 5', 'a-b 6']],
  ];
  for (const [text, links] of cases) t.same(linksOf(read('a.edgelist', text)), links, String(text));
  t.match(
    refusalOf(() => read('a.edgelist', "a b {}\nb c {'weight': 3")),
    /^a.edgelist:2 .*no dictionary/,
  );
  t.match(
    refusalOf(() => read('a.edgelist', 'New York Boston {}')),
    /:1 .*If names hold blanks/,
  );
  t.match(
    refusalOf(() => read('a.adjlist', 'a 2\nb {}\n')),
    /:1 .*cut short/,
  );
});

t.test('JSON: "edges", directions, nodes by their place, and wrapped attributes', async (t) => {
  const json = (data) => read('a.json', JSON.stringify(data, null, 1));
  const nodes = [{ id: 'a' }, { id: 'b' }];
  const edges = [
    { source: 'a', target: 'b', weight: 5 },
    { source: 'b', target: 'a', weight: 50 },
  ];
  t.same(linksOf(json({ directed: true, nodes, edges })), ['a-b 5/50']);
  t.same(linksOf(json({ directed: false, nodes, edges })), ['a-b 5', 'b-a 50']);
  t.same(linksOf(json({ nodes: [{ name: 'a' }, { name: 'b' }], links: [{ source: 1, target: 0 }] })), [
    'b-a',
  ]);
  const wrapped = json({
    options: { type: 'undirected' },
    nodes: [
      { key: '0', attributes: { label: 'a' } },
      { key: '1', attributes: { label: 'b' } },
    ],
    edges: [{ key: '0', source: '0', target: '1', attributes: { weight: 2 } }],
  });
  t.same([linksOf(wrapped), wrapped.warnings], [['a-b 2'], []]);
  t.match(
    refusalOf(() => json({ nodes, links: [{ source: 'a', target: 'c' }] })),
    /^a.json:11 .*"c"/,
  );
});

t.test("Gephi's GML has its weights as values, and a mixed graph a direction on each edge", async (t) => {
  const gml = (edges) =>
    read('a.gml', `graph [ Creator "Gephi" directed 1 node [ id a ] node [ id b ] ${edges} ]`);
  const mixed = gml(
    'edge [ id 0 source a target b value 2.0 directed 1 ] edge [ source b target a value 6.0 directed 0 ] edge [ source b target a value 8.0 directed 1 ]',
  );
  t.same(linksOf(mixed), ['a-b 2/8', 'b-a 6']);
  t.match(said(mixed), /"value" was taken as its cost/);
  t.same(linksOf(gml('edge [ source a target b value 1.0 cost "40" ]')), ['a-b 40']);
  t.match(said(gml('edge [ source a target b value "high" ]')), /"value" was left out/);
});

t.test("Gephi's GEXF leaves out a weight of 1", async (t) => {
  const found = read(
    'a.gexf',
    `<gexf xmlns:viz="http://gexf.net/1.3/viz"><graph defaultedgetype="directed">
      <attributes class="edge"><attribute id="km" title="Length" type="double"/></attributes>
      <nodes><node id="0" label="a"><viz:size value="10.0"/><viz:position x="1.5" y="2.0"/></node><node id="1" label="b"/></nodes>
      <edges><edge id="0" source="0" target="1"/><edge id="1" source="1" target="0" weight="12.0"/>
        <edge id="2" source="1" target="0" type="undirected" weight="3.0"><attvalues><attvalue for="km" value="80"/></attvalues></edge>
      </edges></graph></gexf>`,
  );
  t.same(linksOf(found), ['a-b 1/12', 'b-a 3']);
  t.same(found.topology.routers[0], { name: 'a', position: { x: 1.5, y: 2 } });
  t.same(found.warnings, [
    `a.gexf: the link attribute "Length" was left out. "costFrom": "Length" takes it as each link's cost.`,
  ]);
});

const drawn = (lines, options = {}) =>
  read(
    'a.graphml',
    `<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key for="edge" id="d1" yfiles.type="edgegraphics"/>
      <graph edgedefault="directed"><node id="a"/><node id="b"/>
      ${lines
        .map(
          ([from, to, tail, head, ...labels]) =>
            `<edge source="${from}" target="${to}"><data key="d1"><y:PolyLineEdge><y:Arrows source="${tail}" target="${head}"/>
            ${labels.map((label) => `<y:EdgeLabel>${label}<y:LabelModel/></y:EdgeLabel>`).join('')}</y:PolyLineEdge></data></edge>`,
        )
        .join('')}</graph></graphml>`,
    options,
  );

t.test('yEd: a line is a link, an arrow is one direction, and a number on it is its cost', async (t) => {
  const lines = [
    ['a', 'b', 'none', 'none', '15'],
    ['b', 'a', 'none', 'none', 'cost 15'],
    ['b', 'a', 'standard', 'standard', 'eth0', '2', 'eth1'],
  ];
  t.same(linksOf(drawn(lines)), ['a-b 15', 'b-a 15', 'b-a 2']);
  t.match(said(drawn(lines)), /"other labels" was left out/);
  const arrows = [
    ['a', 'b', 'none', 'standard', '5'],
    ['a', 'b', 'standard', 'none', '50'],
  ];
  t.same(linksOf(drawn(arrows)), ['a-b 5/50']);
  t.match(said(drawn(arrows)), /"directed": false makes each a link/);
  t.same(linksOf(drawn(arrows, { directed: false })), ['a-b 5', 'b-a 50']);
  t.match(said(drawn([['a', 'b', 'none', 'none', 'uplink']])), /"label" was left out\.$/);
  t.match(said(drawn([['a', 'b', 'none', 'none', '4 ms']])), /"delayFrom": "label"/);
});

t.test("yEd's GML reads alike, and a group can be an area", async (t) => {
  t.same(linksOf(sample('yed.gml')), ['a-b 4', 'b-a 6', 'b-c 8/80']);
  t.match(sample('yed.gml').warnings, [
    /"Area 1"\. "areaFrom": "group"/,
    /opposite arrows/,
    /"label" was taken/,
  ]);
  t.equal(sample('yed.gml').warnings.length, 3);
  t.same(
    sample('yed.gml', { areaFrom: 'group' }).topology.links.map((link) => childOf(link, 'area')),
    [1, 1, undefined],
  );
});
