import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { parseVariant } from '../../../orchestrator/experiments/series/flags.js';
import { runJob } from '../../../orchestrator/experiments/series/job.js';
import { sweep, threshold } from '../../../orchestrator/index.js';
import { analysisPage } from '../../../orchestrator/monitor/output/page.js';
import { COLOURS, lineOf, symbolOf } from '../../../orchestrator/report/figure.js';
import { cumulative } from '../../../orchestrator/report/pages/distributions.js';
import { reportOf } from '../../../orchestrator/report/pages/index.js';
import { seriesSummary } from '../../../orchestrator/report/series-text.js';
import { needsBrowser } from '../../support/browser.js';
import { analyze, external, routerLsa, story } from '../../support/captures.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith } from '../../support/scenario-files.js';
import { PHONE, illegibleTexts, lightnessOf, pagesOf } from './browser-pages.js';

const at = folderWith(t, {});
const dispatcher = { slots: 1, run: (job) => runJob(job) };
const QUIET = {
  runtime: 'sim',
  topology: { generate: 'line', routers: 3 },
  defaults: { router: { ospf: { helloInterval: '1s' } }, link: { delay: '10ms' } },
};
const STORM = {
  ...QUIET,
  events: [
    { at: '1s', type: 'inject-externals', routers: ['r1'], count: 10 },
    { at: '10s', type: 'link-down', links: ['r1-r2'], for: '10s' },
  ],
  expect: { lsasOriginated: { max: 30 } },
};
const HOSTILE = '</title><i>far';
const variants = [parseVariant('near'), parseVariant(`${HOSTILE}:defaults.link={"cost":1,"delay":"50ms"}`)];
const vary = { 'events.0.count': [10, 40] };
const { result } = await sweep(STORM, { variants, vary, repeat: 2, dispatcher, out: at('sweep') });
const json = (file) => JSON.parse(readFileSync(at(file), 'utf8'));

t.test('variants and scenario files go by their names', async (t) => {
  t.same(
    result.cases.map(({ values }) => Object.values(values)),
    [
      ['near', 10],
      ['near', 40],
      [HOSTILE, 10],
      [HOSTILE, 40],
    ],
  );
  t.same(
    result.runs.map(({ folder }) => json(`sweep/${folder}/scenario.json`).defaults.link.delay),
    [...Array(4).fill('10ms'), ...Array(4).fill('50ms')],
  );
  t.same(parseVariant('a b: x=[1,2], y="3,4"'), { name: 'a b', sets: ['x=[1,2]', 'y="3,4"'] });

  writeFileSync(at('short.json'), JSON.stringify(QUIET));
  const longer = { ...QUIET, name: 'long', topology: { generate: 'line', routers: 4 } };
  const key = parseVariant('keyed:defaults.router.ospf.authentication={"type":"md5","key":"hunter2"}');
  const files = await sweep([at('short.json'), longer], { variants: [key], dispatcher, out: at('files') });
  t.same(
    files.result.runs.map(({ values, folder }) => [
      values.scenario,
      json(`files/${folder}/result.json`).routers,
    ]),
    [
      ['short', 3],
      ['long', 4],
    ],
  );
  t.notMatch(
    readFileSync(at('files/sweep.json'), 'utf8') + readFileSync(at('files/report.html'), 'utf8'),
    'hunter2',
  );
  t.match(
    seriesSummary(files.result),
    /Start-up time[^]*short +keyed +1\/1 +[1-9]/,
    'without events, the start is what is timed',
  );

  const refused = (scenario, options, message) =>
    t.rejects(sweep(scenario, { ...options, dispatcher, out: at('no') }), message);
  await refused(QUIET, { variants: ['a', 'a'].map(parseVariant) }, /--variant "a" is given twice/);
  await refused(QUIET, { variants: [parseVariant('a:nonsense')] }, /--variant "a".*takes path=value/);
  await refused(
    QUIET,
    { variants: [parseVariant('a:defaults.link.cots=1')] },
    /--variant defaults.link.cots/,
  );
  await refused(
    STORM,
    { variants: [parseVariant('a:events.0.count=1')], vary },
    /would overwrite what --variant/,
  );
  await refused([at('short.json'), at('short.json')], {}, /named twice/);
  t.throws(() => parseVariant('defaults.link.cost=1'), /takes a name first/);
});

t.test('distributions', async (t) => {
  // Each of r1's LSAs reaches r2 after one link's delay, and r3 after two.
  const scenario = { ...STORM, events: STORM.events.slice(0, 1) };
  const { runs } = (await sweep(scenario, { dispatcher, out: at('one') })).result;
  const { count, percentileSeconds: delays } = json(`one/${runs[0].folder}/result.json`).floodingDelays;
  t.equal(count, 2 * runs[0].metrics.lsasOriginated);
  t.ok(
    delays.length === 100 &&
      delays.every((seconds, index) => Math.floor(100 * seconds) === (index < 50 ? 1 : 2)),
    'half take 10 ms and a little, and half 20',
    { delays },
  );
  t.same(
    cumulative([
      [2, 1],
      [null, 1],
      [1, 1],
      [2, 1],
    ]),
    [
      [1, 25],
      [2, 75],
    ],
    'what never ended keeps the curve below 100%',
  );
});

t.test('any metric goes on either axis, at the width of a column', async (t) => {
  const flags = [
    '--y',
    'packetsSent',
    '--y',
    'spfRuns',
    '--size',
    'column',
    '--svg',
    at('svg'),
    '--runs',
    '--out',
    at('elsewhere/page.html'),
  ];
  t.match(await stormlab(['report', at('one'), ...flags]), { exitCode: 0 });
  t.same(readdirSync(at('svg')), ['flooding-delay.svg', 'overlay.svg', 'packetsSent.svg', 'spfRuns.svg']);
  t.match(readFileSync(at('svg/spfRuns.svg'), 'utf8'), /^<svg[^>]* width="336"[^]*SPF runs/);
  const { figures } = await reportOf([at('sweep')], undefined, { x: 'lsasOriginated', y: ['lsasReceived'] });
  t.equal(figures.get('lsasReceived-by-lsasOriginated.svg').match(/href="#run-/g).length, 8);
  await t.rejects(reportOf([at('sweep')], undefined, { y: ['spfRun'] }), /Did you mean "spfRuns"/);
  await t.rejects(reportOf([at('sweep')], undefined, { x: 'cost' }), /varied: variant or events.0.count/);
});

t.test('lines can be told apart in grey', async (t) => {
  t.equal(new Set(COLOURS.map((colour) => lineOf(colour).strokeDasharray)).size, COLOURS.length);
  t.equal(new Set(COLOURS.map(symbolOf)).size, COLOURS.length);
  t.ok(
    COLOURS.slice(1).every(
      (colour, before) => Math.abs(lightnessOf(colour) - lightnessOf(COLOURS[before])) > 0.15,
    ),
  );
});

t.test('in a browser', needsBrowser(), async (t) => {
  const open = await pagesOf(t);
  const chart = (name) => `figure:has([data-file="${name}.svg"]) .wide`;

  t.test('every point leads to its run, which says what failed', async (t) => {
    const { page, texts } = await open(t, at('sweep/report.html'));
    t.equal(await page.locator('i').count(), 0);
    t.match((await texts(`${chart('lsasOriginated')} text`)).slice(0, 3), [
      /median of 2 seeds/,
      /^near$/,
      HOSTILE,
    ]);
    t.same(
      await texts('h2:text-is("Distributions") ~ figure [data-size=wide]').then(({ length }) => length),
      3,
    );
    const points = page.locator(`${chart('lsasOriginated')} a`);
    t.equal(new Set(await points.evaluateAll((all) => all.map((each) => each.href.baseVal))).size, 8);
    await page.locator(`${chart('lsasOriginated')} a[href="#run-8"] circle`).click();
    const row = page.locator('tr:has(:target)');
    await row.waitFor();
    t.match(await row.locator('td').allTextContents(), [
      '8',
      HOSTILE,
      '40',
      '2',
      `lsasOriginated should be at most 30, and is ${result.runs[7].metrics.lsasOriginated}`,
    ]);
    const address = await row.getByRole('link', { name: 'result' }).evaluate((link) => link.href);
    t.same(JSON.parse(readFileSync(new URL(address), 'utf8')).metrics, result.runs[7].metrics);
    await page.setViewportSize(PHONE.viewport);
    t.same(await illegibleTexts(page), []);
  });

  t.test('with --runs, it leads on to the page of the run', async (t) => {
    const { page, texts } = await open(t, at('elsewhere/page.html'));
    await page.locator(`${chart('spfRuns')} a circle`).click();
    await page.getByRole('link', { name: 'page' }).click();
    await page.locator('.tiles').waitFor();
    t.match(await texts('.verdict'), [/^The network converged/]);
  });

  t.test('a run that was ended early says why', async (t) => {
    const search = { path: 'events.0.count', from: 5, to: 45, step: 20 };
    await threshold(STORM, {
      search,
      survive: 'expect',
      earlyStop: 'trusted',
      dispatcher,
      out: at('search'),
    });
    const { page, texts } = await open(t, at('search/report.html'), PHONE);
    const failures = (await texts('.column a title')).filter((text) => !text.includes('converged in'));
    t.ok(
      failures.length > 0 &&
        failures.every((text) => /was ended early, at .*: lsasOriginated had passed 30$/.test(text)),
      'on its point',
      { failures },
    );
    t.notMatch(await page.locator('body').textContent(), 'did not converge');
    t.same(await illegibleTexts(page), []);
  });

  t.test('the analysis names the busiest LSA, explains its counts and saves its figures', async (t) => {
    const [a, b] = ['10.255.0.1', '10.255.0.2'];
    const pair = [routerLsa(a, [[1, b, '10.0.0.1', 7]]), routerLsa(b, [[1, a, '10.0.0.2', 9]])];
    const metrics = [1, 2, 3, 3].map((n, turn) => [
      20 * (turn + 1),
      [external('20.0.0.0', b, { n, metric: n })],
    ]);
    const analysis = await analyze(story([[0, pair], ...metrics]));
    writeFileSync(at('analysis.html'), analysisPage(analysis));
    const { page, texts } = await open(t, at('analysis.html'), PHONE);
    // An external-LSA is 36 bytes long, and so is a router-LSA with one link.
    t.same(await texts('table:has(th:text-is("LSA")) tbody tr:first-child td'), [
      'external 20.0.0.0',
      b,
      'all',
      '4',
      '1',
      '144',
      '66.7%',
    ]);
    t.same(
      await texts('table:has(th:text-is("counted as")) td.number'),
      [analysis.changes.total, 2, analysis.changes.latest.length].map(String),
    );
    t.same(await illegibleTexts(page), []);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.locator('[data-file="episodes.svg"]').click(),
    ]);
    t.match(readFileSync(await download.path(), 'utf8'), /^<svg[^]*externals from/);
  });
});
