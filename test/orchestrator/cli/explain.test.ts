import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import t from 'tap';
import { explain } from '../../../orchestrator/experiments/explain.js';
import { runToFolder } from '../../../orchestrator/experiments/run-to-folder.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { withTracedLsa } from '../../../orchestrator/planner/traced-lsa.js';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';
import { needsBrowser, openBrowser } from '../../support/browser.js';
import { PLANTS, scenarioOf } from '../../support/planted-losses.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith, refusalOf } from '../../support/scenario-files.js';

const ODD = '<b>&amp';
const at = folderWith(t, {
  'storm.json': scenarioOf([PLANTS['hellos-queued'](ODD, 'b'), PLANTS.bfd('c', 'd')], { runtime: 'sim' }),
});
const read = (file) => readFileSync(at(file), 'utf8');
const table = (file) => parse(read(file), { columns: true });
const ran = await stormlab(['run', at('storm.json'), '--out', at('run'), '--quiet', '--router-series']);

t.test('the summary names the first loss, and explain tells of each', async (t) => {
  t.match(ran.stdout, /first adjacency lost.*\n {2}c-d at [\d.]+ s, bfd: c's BFD session with d went down/);
  const { losses } = JSON.parse((await stormlab(['explain', at('run'), '--json'])).stdout);
  const logged = read('run/events.ndjson')
    .split('\n')
    .filter((line) => line.includes('"loss":true'));
  t.has(
    losses,
    logged.map((line) => JSON.parse(line)).map(({ seconds, link, router }) => ({ seconds, link, router })),
  );
  const { stdout } = await stormlab(['explain', at('run')]);
  t.match(stdout, /1 loss was set off by event 1 \(600 external routes injected by b, at 1 s\)/);
  t.match(stdout, /hellos-queued\n +--set defaults.router.ospf.packetPriority=hello-ack /);
});

t.test('a loss on the page moves the replay and marks its link', { ...needsBrowser() }, async (t) => {
  const page = await (await openBrowser(t)).newPage();
  await page.goto(pathToFileURL(at('run/report.html')).href);
  const { seconds, link, evidence } = JSON.parse(read('run/losses.json')).losses[1];
  const row = page.locator('tr', { hasText: 'hellos-queued:' });
  t.match(await row.innerText(), evidence);
  await row.locator('button').click();
  const { frames } = JSON.parse(read('run/replay.json'));
  t.equal(
    Number(await page.locator('input[type=range]').inputValue()),
    frames.findIndex((frame) => frame.seconds >= seconds),
  );
  t.match(await page.locator('.wide [data-marked]').first().textContent(), link);
});

t.test("each router's series ends at its figures in the result", async (t) => {
  const rows = table('run/router-series.csv');
  t.equal(rows.length, 4 * table('run/timeline.csv').length);
  const columns = [
    'adjacencyLosses',
    'retransmissions',
    'packetsSent',
    'lsasReceived',
    'spfRuns',
    'cpuSeconds',
    'routes',
  ];
  for (const router of table('run/routers.csv')) {
    const own = rows.filter((row) => row.router === router.name);
    t.has(own.at(-1), Object.fromEntries(columns.map((column) => [column, router[column]])), router.name);
    t.equal(Math.max(...own.map(({ queueDepth }) => queueDepth)), Number(router.peakQueueDepth));
  }
});

t.test('a folder without losses.json still tells when and where, and a damaged one is refused', async (t) => {
  const { losses } = JSON.parse(read('run/losses.json'));
  writeFileSync(at('run/losses.json'), '{"total": 1}');
  await t.rejects(explain(at('run')), /losses\.json: it is not as stormlab wrote it/);
  rmSync(at('run/losses.json'));
  const { explanation } = await explain(at('run'));
  t.has(explanation, {
    lacksEvidence: true,
    losses: losses.map(({ seconds, link }) => ({ seconds, link, cause: 'unknown' })),
  });
});

const RING = {
  topology: { generate: 'ring', routers: 5 },
  defaults: { link: { delay: '100ms' } },
  events: [{ at: '1s', type: 'inject-externals', routers: ['r1'], count: 3 }],
};

t.test('a traced LSA goes both ways round a ring, and its copies cross at the far side', async (t) => {
  const run = (out, traceLsa) =>
    runToFolder(loadScenarioObject(RING), { runtime: simRuntime, out: at(out), traceLsa });
  await run('traced', 'external:r1');
  const steps = table('traced/lsa-trace.csv').map(
    ({ router, action, from, hops, delaySeconds }) =>
      `${Number(delaySeconds).toFixed(1)} ${router} ${action} ${from} ${hops}`,
  );
  t.same(steps.sort(), [
    '0.0 r1 originated  0',
    '0.1 r2 installed r1 1',
    '0.1 r5 installed r1 1',
    '0.2 r3 installed r2 2',
    '0.2 r4 installed r5 2',
    '0.3 r3 duplicate r4 3',
    '0.3 r4 duplicate r3 3',
  ]);
  await run('plain');
  for (const file of ['timeline.csv', 'events.ndjson'])
    t.equal(read(`traced/${file}`), read(`plain/${file}`), `tracing leaves ${file} as it is`);
});

t.test('an LSA that cannot be told from the flag is refused', async (t) => {
  const { plan } = loadScenarioObject(RING);
  const refused = (text) => refusalOf(() => withTracedLsa(plan, text));
  t.match(refused('r1'), /it takes TYPE:ROUTER/);
  t.match(refused('routr:r1'), /the type is one of router, /);
  t.match(refused('router:r11'), /no router is named "r11". Did you mean "r1"/);
  t.match(refused('external:r2'), /"r2" has no externals/);
  t.match(refused('summary:r2'), /add its link-state ID/);
  t.match(refused('external:r1:10.0.0'), /"10.0.0" is no address/);
  t.has(withTracedLsa(plan, 'summary:r2:10.1.0.0/16').routers[0].config.traced, { type: 3, id: 0x0a010000 });
});
