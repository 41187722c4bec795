import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import sax from 'sax';
import t from 'tap';
import { runJob } from '../../../orchestrator/experiments/series/job.js';
import { run, sweep, threshold } from '../../../orchestrator/index.js';
import { reportOf } from '../../../orchestrator/report/pages/index.js';
import { layOut } from '../../../orchestrator/report/pages/layout.js';
import { thinned } from '../../../orchestrator/report/pages/timeline.js';
import { needsBrowser, openBrowser } from '../../support/browser.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith } from '../../support/scenario-files.js';

const NAMES = ['<script>', '=1+1', '</script><b>x', '"A" & B', 'Zürich'];
const SCENARIO = {
  name: '</title><i>storm',
  runtime: 'sim',
  topology: {
    routers: NAMES,
    links: [NAMES.slice(0, 2), NAMES.slice(1, 3), [NAMES[0], NAMES[2]]],
    lans: [{ name: 'lan', routers: NAMES.slice(2) }],
  },
  defaults: { router: { processing: '2003', ospf: { helloInterval: '1s' } } },
  events: [
    { at: '2s', type: 'inject-externals', routers: [NAMES[0]], count: 50 },
    { at: '10s', type: 'router-down', routers: [NAMES[1]], for: '10s' },
  ],
  sampleInterval: '1s',
  expect: { routeChanges: { max: 1000 } },
};
const at = folderWith(t, {});
const { result } = await run(SCENARIO, { out: at('one') });
await run(SCENARIO, { out: at('two'), sets: ['events.0.count=500'] });
const dispatcher = { slots: 1, run: (job) => runJob(job) };
const vary = { 'defaults.router.profile': ['rfc2328', 'priority'] };
await sweep(SCENARIO, { vary: { ...vary, 'events.0.count': [10, 50] }, dispatcher, out: at('sweep') });
const search = { path: 'events.0.count', from: 50, to: 450, step: 100 };
await threshold(SCENARIO, { vary, search, survive: 'expect', dispatcher, out: at('search') });

/** Throws unless it is well-formed. */
function textsOfSvg(svg) {
  const texts = [];
  const parser = sax.parser(true, { trim: true });
  parser.onerror = (error) => {
    throw error;
  };
  parser.ontext = (text) => texts.push(text);
  parser.write(svg).close();
  return texts;
}

t.test('in a browser', needsBrowser(), async (t) => {
  const browser = await openBrowser(t);
  async function open(folder, options = {}) {
    const page = await browser.newPage(options);
    const troubles = [];
    page.on('console', (message) => troubles.push(message.text()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || troubles.push(request.url()));
    await page.goto(pathToFileURL(at(`${folder}/report.html`)).href);
    return {
      page,
      troubles,
      texts: async (selector) => (await page.locator(selector).allTextContents()).map((text) => text.trim()),
    };
  }

  t.test('the verdict comes first, names are text, and the slider replays the storm', async (t) => {
    const { page, troubles, texts } = await open('one');
    t.equal(await page.title(), SCENARIO.name);
    t.match(await texts('h1 + *'), [/^The network converged .* Every expectation held\.$/]);
    t.equal((await texts('.tiles dd'))[2], String(result.metrics.peakDispersion));
    t.same(await texts('.wide circle[data-router] title'), NAMES);
    t.same((await texts('tr:has(.bar) td:first-child')).sort(), NAMES.toSorted());
    t.same([await page.locator('script').count(), await page.locator('b, i').count()], [2, 0]);
    t.match(readFileSync(at('one/routers.csv'), 'utf8'), /^<script>,.*\n'=1\+1,/m);

    const fill = () => page.locator('.wide circle[data-router="1"]').getAttribute('fill');
    await page.getByLabel('Time').fill('5');
    t.same(await texts('.wide [data-title]'), ['At 5 s: every adjacency is up']);
    const up = await fill();
    await page.getByLabel('Time').fill('15');
    t.match(await texts('.wide [data-title]'), [/^At 15 s: .*1 router down/]);
    t.not(await fill(), up);

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.locator('.replay [data-size=wide]').click(),
    ]);
    t.equal(download.suggestedFilename(), 'topology.svg');
    const saved = textsOfSvg(readFileSync(await download.path(), 'utf8'));
    t.ok(saved.includes('<script>') && saved[0].startsWith('At 15 s'), 'the frame that is shown is saved');
    await page.getByRole('button', { name: 'Play' }).click();
    await page.getByRole('button', { name: 'Play' }).waitFor();
    t.equal(await page.getByLabel('Time').inputValue(), await page.getByLabel('Time').getAttribute('max'));
    t.same(troubles, []);
  });

  t.test('it reads on a phone, and without scripts', async (t) => {
    const { page, texts } = await open('one', {
      viewport: { width: 390, height: 800 },
      javaScriptEnabled: false,
    });
    t.equal((await texts('figure')).length, 3);
    t.equal(await page.locator('button:visible:enabled').count(), 0);
    t.equal(await page.evaluate('document.documentElement.scrollWidth'), 390);
  });

  t.test('a search over two profiles gives the table and the curve', async (t) => {
    const { page, troubles, texts } = await open('search');
    const { thresholds, runs } = JSON.parse(readFileSync(at('search/threshold.json'), 'utf8'));
    const cells = thresholds.flatMap(({ values, median }) => [
      ...Object.values(values),
      `${median}`,
      `${median + 100}`,
    ]);
    t.same((await texts('td')).slice(0, 6), cells);
    const curve = page.locator('figure:has([data-file="curve.svg"]) .wide [aria-label=dot]');
    t.equal(
      await curve.locator('a:has-text("converged in")').count(),
      runs.filter(({ survived }) => survived).length,
    );
    t.equal(
      await curve.locator('a:has-text("ended early")').count(),
      runs.filter(({ survived }) => !survived).length,
    );
    t.same(troubles, []);
  });

  t.test('runs are compared', async (t) => {
    const { exitCode } = await stormlab([
      'report',
      at('one'),
      at('two'),
      '--out',
      at('both'),
      '--svg',
      at('svg'),
    ]);
    t.equal(exitCode, 0);
    t.same(readdirSync(at('svg')), ['flooding-delay.svg', 'overlay.svg']);
    const { troubles, texts } = await open('both');
    t.same(await texts('tr:has-text("events.0.count") td'), ['events.0.count', '50', '500']);
    t.same(troubles, []);
  });
});

t.test('every figure is a sound SVG file', async (t) => {
  const { figures } = await reportOf([at('one'), at('sweep'), at('search')]);
  for (const name of [
    'timeline',
    'topology',
    'convergenceSeconds',
    'overlay',
    'curve',
    'thresholds',
    'overlay-2',
  ]) {
    const svg = figures.get(`${name}.svg`);
    t.ok(textsOfSvg(svg).length > 3 && !/NaN|undefined|Infinity/.test(svg), name);
  }
});

t.test('a network that never converged still gets its page', async (t) => {
  const topology = { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], mtu: { a: 1400, b: 1500 } }] };
  await run({ runtime: 'sim', topology }, { out: at('mismatch') });
  t.match(
    readFileSync(at('mismatch/report.html'), 'utf8'),
    /verdict bad">The network never converged[^]*mtu mismatch on a-b/,
  );
});

t.test('folders of the first version are read', async (t) => {
  const samples = fileURLToPath(new URL('samples', import.meta.url));
  for (const name of ['run-1', 'sweep-1', 'threshold-1'])
    t.ok((await reportOf([join(samples, name)])).figures.size > 0, name);
});

t.test('a damaged folder is refused by name, and a missing part is left out', async (t) => {
  cpSync(at('one'), at('bad'), { recursive: true });
  const timeline = readFileSync(at('bad/timeline.csv'), 'utf8');
  writeFileSync(at('bad/timeline.csv'), `\ufeff${timeline.replaceAll('\n', '\r\n')}`);
  t.same((await reportOf([at('bad')])).figures, (await reportOf([at('one')])).figures);
  writeFileSync(at('bad/timeline.csv'), timeline.replaceAll(',', ';'));
  await t.rejects(reportOf([at('bad')]), /timeline.csv: it has no column "seconds"/);
  rmSync(at('bad/timeline.csv'));
  t.same([...(await reportOf([at('bad')])).figures.keys()], ['topology.svg', 'flooding-delay.svg']);
  writeFileSync(at('bad/result.json'), '{"version": 2}');
  await t.rejects(reportOf([at('bad')]), /result.json: it was written by a later version/);
  writeFileSync(at('bad/result.json'), '{"passed": 3}');
  await t.rejects(reportOf([at('bad')]), /result.json: it is not as stormlab wrote it/);
  await t.rejects(reportOf([at()]), /holds no result.json/);
});

t.test('thinning a long timeline keeps its peak and its totals', async (t) => {
  const rows = Array.from({ length: 50_001 }, (_, seconds) => ({
    seconds,
    spike: seconds === 31_337 ? 99 : 1,
    total: 3 * seconds,
  }));
  const peaks = thinned(rows, { value: (row) => row.spike, take: 'most' });
  t.ok(peaks.length < 500 && peaks.some(([, value]) => value === 99));
  t.ok(
    thinned(rows, { value: (row) => row.total, take: 'rate' })
      .slice(1)
      .every(([, rate]) => rate === 3),
  );
});

t.test('a grid of 1,024 routers with no map is unfolded, and no two overlap', async (t) => {
  const nodes = [...Array(1024).keys()];
  const edges = nodes
    .flatMap((node) => [node % 32 < 31 && [node, node + 1], node < 992 && [node, node + 32]])
    .filter(Boolean);
  const points = layOut(
    nodes.map(() => null),
    edges,
    { width: 800, height: 600, radius: 4 },
  );
  const apart = (a, b) => Math.hypot(points[a].x - points[b].x, points[a].y - points[b].y);
  t.ok(edges.every(([a, b]) => apart(a, b) < 60));
  t.ok(nodes.every((a) => nodes.every((b) => a === b || apart(a, b) > 6.8)));
});
