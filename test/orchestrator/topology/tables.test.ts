import { readFileSync } from 'node:fs';
import t from 'tap';
import { refusalOf, topologySample } from '../../support/scenario-files.js';
import { linksOf, read, routersOf, said } from './reading.js';

const sample = (name, options = {}) => read(name, readFileSync(topologySample(name)), options);
const table = (text, options = {}) => read('a.csv', text, options);

t.test('directed rows give each direction its cost', async (t) => {
  const gephi = table(
    'Source,Target,Type,Id,Label,timeset,Weight\nx,y,Directed,0,,,2.0\ny,x,Directed,1,,,9.0\ny,z,Undirected,2,,,4.0\nz,y,Undirected,3,,,6.0\n',
  );
  t.same([linksOf(gephi), gephi.warnings], [['x-y 2/9', 'y-z 4', 'z-y 6'], []]);
  t.same(linksOf(table('source,target,cost,reverse_cost\nx,y,2,9\ny,z,4,\n')), ['x-y 2/9', 'y-z 4']);
  t.same(table('from,to,mtu,area\nx,y,1500,1\ny,x,9000,1\n', { directed: true }).topology.links, [
    {
      ends: [
        { router: 'x', mtu: 1500 },
        { router: 'y', mtu: 9000 },
      ],
      area: 1,
    },
  ]);
});

t.test(
  'rows that do not say that they are directed stay parallel links, with a word on how to join them',
  async (t) => {
    const text = 'source,target,cost\nx,y,2\ny,x,9\n';
    t.same(linksOf(table(text)), ['x-y 2', 'y-x 9']);
    t.match(said(table(text)), /"directed": true/);
    t.same(
      [linksOf(table(text, { directed: true })), said(table(text, { directed: false }))],
      [['x-y 2/9'], ''],
    );
  },
);

t.test('a matrix, with or without names', async (t) => {
  t.same(linksOf(sample('matrix.csv')), ['Oslo-Malmö 4', 'Oslo-Turku 30/35', 'Malmö-Turku 9']);
  const ways = [
    '```csv\n;X;Y;Z\nx;0;5;0\ny;5;0;8\nz;0;8;0\n```\n',
    ',x,y,z\nx,0.0,5.0,0.0\ny,5.0,0.0,8.0\nz,0.0,8.0,0.0\n',
    'Costs\nfrom/to;x;y;z\nx;-;5,0;\ny;5,0;-;8,0\nz;;8,0;-\n',
    '\tx\ty\tz\nx\t\t5\ny\t\t\t8\nz\n',
    '  x y z\nx 0 5 inf\ny 5 0 8\nz inf 8 0\n',
  ];
  for (const text of ways) t.same(linksOf(table(text)), ['x-y 5', 'y-z 8'], text);
  t.same(linksOf(table('0 5e+00 0\n5e+00 0 8\n0 8 0\n')), ['0-1 5', '1-2 8']);
  t.same(routersOf(table(',0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n')), ['0', '1', '2']);
  t.same(linksOf(table('0 5\n7 0\n', { format: 'matrix' })), ['0-1 5/7']);
  t.has(table(',x,y\nx,0,5\ny,5,0', { delayFrom: 'weight' }).topology.links, [{ delay: '5ms' }]);
  t.match(
    refusalOf(() => table(',x,y,z\nx,0,5,0\ny,5,0,8\nw,0,8,0\n')),
    /^a.csv:4 .*no column is headed "w"/,
  );
});

t.test('lists of links that resemble a matrix or a header stay lists', async (t) => {
  const cases = [
    ['1 2 3\n2 3 5\n3 1 4\n', ['1-2 3', '2-3 5', '3-1 4']],
    ['x,host1\nx,host2\nhost1,host2\n', ['x-host1', 'x-host2', 'host1-host2']],
    [',source,target,weight\n0,x,y,3\n1,y,z,4\n', ['x-y 3', 'y-z 4']],
    ['Von,Nach,Typ,Kabel,Metric\nr1,r2,fibre,k1,3\nr2,r3,fibre,k2,4\n', ['r1-r2 3', 'r2-r3 4']],
  ];
  for (const [text, links] of cases) t.same(linksOf(table(text)), links, String(text));
});

t.test('a cabling sheet, under the headings that people give it', async (t) => {
  const rows = 'router1,eth0,router2,eth0,5\nrouter2,eth1,router3,eth0,7\n';
  for (const header of [
    'device,interface,neighbour,interface,cost\n',
    'Device,Interface,Device,Interface,Metric\n',
    'Hostname,Local Interface,Peer,Remote Port,OSPF cost\n',
    'Router A,Port A,Router B,Port B,Cost\n',
    'A-End Device,A-End Port,Z-End Device,Z-End Port,Cost\n',
    'local_device,local_intf,neighbor_device,neighbor_intf,cost\n',
    'Gerät,Anschluss,Nachbar,Anschluss,Cost\n',
    '',
  ])
    t.same(linksOf(table(header + rows)), ['router1-router2 5', 'router2-router3 7'], header);
  t.same(linksOf(table(rows.replace(/,\d\n/g, '\n'))), ['router1-router2', 'router2-router3']);
  t.same(linksOf(table('Site A,Device A,Site B,Device B\nn,x,s,y\n')), ['x-y']);
  t.same(linksOf(table('device,port,cost,peer,port,cost\nx,e1,5,y,e1,50\n')), ['x-y 5/50']);
});

t.test("a cable that is listed from both ends is one link, with each end's cost", async (t) => {
  t.same(linksOf(sample('cabling.csv')), ['Oslo-Malmö 4', 'Oslo-Malmö 6/60', 'Oslo-Turku 30']);
  t.same(linksOf(table('device,interface,neighbour,cost\nx,e1,y,5\ny,e4,x,50\n')), ['x-y 5/50']);
  const header = 'device,interface,neighbour,interface,cost\n';
  t.same(linksOf(table(`${header}x,e1,y,e1,5\ny,e2,x,e2,6\n`)), ['x-y 5', 'y-x 6']);
  t.same(linksOf(table(`${header}x,e1,y,,5\ny,e2,x,e1,6\n`)), ['x-y 5/6']);
  t.match(said(table(`${header}x,e1,y,e1,5\nY,e1,x,e1,6\n`)), /separate routers: "Y" beside "y"/);
  const untidy = table(`${header}x,e1,y,e1,5\nx,e1,y,e1,5\nx,e1,z,e1,5\nx,e9,,,\n`);
  t.same(linksOf(untidy), ['x-y 5', 'x-z 5']);
  t.match(untidy.warnings, [/no device at one end left out, on line 5/, /listed again.* line 3/, /"x e1"/]);
});

t.test("NetBox's exports and its import format", async (t) => {
  const found = sample('netbox.csv');
  t.same(
    [routersOf(found), linksOf(found)],
    [
      ['Oslo', 'Malmö', 'Turku'],
      ['Oslo-Malmö', 'Oslo-Turku'],
    ],
  );
  t.match(found.warnings, [
    /no device.* line 5/,
    /power.* line 4\. "keepAll"/,
    /"Planned" kept/,
    /interfaces/,
    /"Site A"/,
  ]);
  t.equal(linksOf(sample('netbox.csv', { keepAll: true })).length, 3);
  t.same(linksOf(table('ID,Label,Side A,Termination A,Side B,Termination B\n1,,x,eth0,y,eth0\n')), ['x-y']);
  const forImport = table(
    'side_a_device,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name\nx,dcim.interface,e0,y,dcim.interface,e0\nx,dcim.consoleport,c,ts,dcim.consoleserverport,1\ny,dcim.interface,e1,odf,dcim.frontport,1\n',
  );
  t.same(linksOf(forImport), ['x-y', 'y-odf']);
  t.match(said(forImport), /patch panels became routers: "odf"/);
  t.match(
    refusalOf(() => table('ID,Label,Termination A,Termination B,Status,Type\n1,,eth0,eth1,Connected,\n')),
    /^a.csv:1 .*names no devices.*"Device A".*$/,
  );
});
