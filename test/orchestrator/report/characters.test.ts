import { readFileSync } from 'node:fs';
import t from 'tap';
import { runJob } from '../../../orchestrator/experiments/series/job.js';
import { run, sweep } from '../../../orchestrator/index.js';
import { svgOf } from '../../../orchestrator/report/figure.js';
import { html } from '../../../orchestrator/report/html.js';
import { junitOf } from '../../../orchestrator/report/junit.js';
import { reportOf } from '../../../orchestrator/report/pages/index.js';
import { needsBrowser, openBrowser } from '../../support/browser.js';
import { folderWith } from '../../support/scenario-files.js';

/** The production Char of XML 1.0 §2.2. */
const isChar = (code) =>
  [0x9, 0xa, 0xd].includes(code) ||
  (code >= 0x20 && code <= 0xd7ff) ||
  (code >= 0xe000 && code <= 0xfffd) ||
  code >= 0x10000;
const forbiddenIn = (text) => [...text].filter((character) => !isChar(character.codePointAt(0)));

const NAMES = ['a\uffff', 'b\ufffe', 'c\ud800', 'd\udfff\u00a0<&]]>\u{1f600}'];
const SCENARIO = {
  name: NAMES.join(''),
  runtime: 'sim',
  topology: { routers: NAMES, links: NAMES.slice(1).map((name) => [NAMES[0], name]) },
  monitors: [{ router: NAMES[0] }],
  events: [{ at: '1s', type: 'router-down', routers: [NAMES[3]], for: '50s' }],
  sampleInterval: '1s',
};
const at = folderWith(t, {});
const { result } = await run(SCENARIO, { out: at(NAMES[0]) });
const dispatcher = { slots: 1, run: (job) => runJob(job) };
await sweep(SCENARIO, { vary: { 'events.0.routers.0': NAMES }, dispatcher, out: at('sweep') });
await run(SCENARIO, { out: at('other'), seed: 2 });
const reports = await Promise.all(
  [[NAMES[0]], ['sweep'], [NAMES[0], 'other']].map((names) => reportOf(names.map((name) => at(name)))),
);
const documents = [
  junitOf(result),
  svgOf({ x: { domain: ['\u0000\u001b', ...NAMES], label: NAMES.join('') } }),
  ...reports.flatMap(({ figures }) => [...figures.values()]),
];

t.test('text keeps every character that XML allows, and no other', async (t) => {
  const codes = [...Array(0x10002).keys()].filter((code) => !'&<>"\''.includes(String.fromCodePoint(code)));
  const wrong = codes.filter((code) => {
    const character = String.fromCodePoint(code);
    return html`${character}`.markup !== (isChar(code) ? character : '\ufffd');
  });
  t.same(wrong, []);
});

t.test('no page, figure or JUnit file holds a forbidden character', async (t) => {
  const pages = [...reports.map((each) => each.html), readFileSync(at('other/monitor.html'), 'utf8')];
  t.same([...documents, ...pages].flatMap(forbiddenIn), []);
  t.match(reports[0].figures.get('topology.svg'), 'a\ufffd');
  t.equal(JSON.parse(readFileSync(at('other/result.json'), 'utf8')).name, SCENARIO.name);
});

t.test("a browser's XML parser takes every figure and the JUnit file", needsBrowser(), async (t) => {
  const page = await (await openBrowser(t)).newPage();
  const errors = await page.evaluate(
    (texts) =>
      texts.map(
        (text) =>
          new globalThis.DOMParser().parseFromString(text, 'text/xml').querySelector('parsererror')
            ?.textContent,
      ),
    documents,
  );
  t.same(errors.filter(Boolean), []);
});
