import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseHTML } from 'linkedom';
import t from 'tap';
import { external, routerLsa, story } from '../../support/captures.js';
import { saved, scratch, stormlab } from '../../support/real-time.js';

const [A, B] = ['10.255.0.1', '10.255.0.2'];
const pair = [routerLsa(A, [[1, B, '10.0.0.1', 7]]), routerLsa(B, [[1, A, '10.0.0.2', 9]])];
const flaps = [1, 2, 3, 4, 5, 6].map((at) => [
  20 * at,
  [external('20.0.0.0', B, { n: 1, age: at % 2 ? 1 : 3600 })],
]);
const capture = story([[0, pair], ...flaps]);

t.test('analyze reads standard input, and writes a page on which names stay text', async (t) => {
  const folder = scratch(t);
  const name = '<img src=x onerror=alert(1)>';
  const scenario = saved(folder, 'named.json', { topology: { routers: ['a', name], links: [['a', name]] } });
  const page = join(folder, 'page.html');
  const flags = ['--scenario', scenario, '--html', page];
  const { stdout, exitCode } = await stormlab(['analyze', '-', ...flags], {
    stdin: undefined,
    input: gzipSync(capture),
  });
  t.equal(exitCode, 0);
  t.match(stdout, `externals from ${name}: 6 LSAs in 1 episode: 100.0% of all external changes`);
  const { document } = parseHTML(readFileSync(page, 'utf8'));
  t.equal(document.querySelectorAll('img, script[src], link').length, 0);
  t.equal(document.querySelectorAll('figure .wide svg').length, 3, 'the timeline, the episodes and the map');
  t.match(document.querySelector('h3').textContent, name);
});

t.test('import turns a capture into a scenario, and no report overwrites one', async (t) => {
  const file = join(scratch(t), 'net.pcap');
  writeFileSync(file, capture);
  const [imported, refused] = await Promise.all([
    stormlab(['import', file]),
    stormlab(['analyze', file, '--html', file]),
  ]);
  const ends = [
    { router: A, cost: 7 },
    { router: B, cost: 9 },
  ];
  t.same(JSON.parse(imported.stdout).topology.links, [{ ends, area: 0, unnumbered: true }]);
  t.match(refused, { exitCode: 2, stderr: /it is the input/ });
  t.same(readFileSync(file), capture);
});

t.test('monitor tells of a capture as it comes', async (t) => {
  const { stdout, stderr } = await stormlab(['monitor', '--stdin', '--json'], {
    stdin: undefined,
    input: capture,
  });
  t.match(JSON.parse(stdout), { lsas: { total: 8, first: 3, change: 5 } });
  t.match(stderr, '2024-01-01 00:02:00.000  area 0.0.0.0  20.0.0.0/24 is flapping: 3 failures in 80 s');
});
