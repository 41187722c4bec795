import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { load } from '../../orchestrator/index.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { runNight } from '../../scripts/nightly/night.js';
import { isBad, markdownOf } from '../../scripts/nightly/summary.js';
import { STORMLAB } from '../support/real-time.js';
import { folderWith } from '../support/scenario-files.js';

t.test('a night goes on past a failure, and fails on a regression until that is accepted', async (t) => {
  const events = [{ at: '1s', type: 'link-down', links: ['r1-r2'] }];
  const at = folderWith(t, {
    's.json': { runtime: 'sim', topology: { generate: 'ring', routers: 4 }, events },
  });
  const ring = {
    name: 'ring',
    out: at('ring'),
    command: [...STORMLAB.slice(1), 'run', at('s.json'), '--out', at('ring'), '--force'],
  };
  const night = (checks, accept = false) =>
    runNight(checks, { folder: at(), historyFile: at('history.json'), accept, say: () => undefined });
  const read = (file) => readFileSync(at(file), 'utf8');

  const broken = { name: 'broken', command: ['-e', 'console.log("a <fault>"); process.exit(1)'] };
  t.same((await night([broken, ring])).map(isBad), [true, false]);
  t.match(read('summary.md'), /^# Nightly: broken failed/);
  t.match(read('junit.xml'), /tests="3" failures="1" errors="0" skipped="1"[^]*a &#60;fault&#62;/);

  const history = JSON.parse(read('history.json'));
  Object.values(history.nights)[0][0].packetsSent /= 2;
  writeFileSync(at('history.json'), JSON.stringify(history));
  t.same((await night([ring])).map(isBad), [true]);
  t.match(read('summary.md'), /\*\*regressed\*\*.*packetsSent is \d+, against a baseline/);
  t.same(JSON.parse(read('history.json')), history, 'a bad night is no baseline');
  t.same((await night([ring], true)).map(isBad), [false]);
});

t.test('checks that overlap count once in the length of a night', async (t) => {
  const check = { name: 'a', status: 'passed', seconds: 100, says: '', tail: '' };
  const night = [1000, 1100, 1150].map((startedAtSeconds) => ({ ...check, startedAtSeconds }));
  t.match(markdownOf(night), /^# Nightly: passed, in 250 s\n/);
});

t.test("the summary gives each check's verdict, and the totals of a tap test", async (t) => {
  const at = folderWith(t, { 'nets/a.csv': 'a,b\nb,c\nc,a\n', 'empty/README': '' });
  const topologies = (name) => ({
    name,
    command: ['--import', 'tsx', join(PACKAGE_ROOT, 'scripts/converge-topologies.ts'), at(name)],
  });
  const tap = {
    name: 'tap',
    command: [
      ...['--import', 'tsx', '--import', join(PACKAGE_ROOT, 'scripts/nightly/tap-result.ts')],
      ...[
        '-e',
        'import("tap").then(({ t }) => t.test("a", async (t) => [1, 0, 1].map((each) => t.ok(each))))',
      ],
    ],
  };
  const night = { folder: at(), historyFile: at('history.json'), accept: false, say: () => undefined };
  const summary = markdownOf(await runNight([...['nets', 'empty', 'absent'].map(topologies), tap], night));
  t.match(summary, /\| nets \| passed .*\| 1 of 1 topology files converged\. \|/);
  t.match(summary, /\| empty \| \*\*failed\*\* .*\| There is no topology file under/);
  t.match(summary, /\| absent \| skipped /);
  t.match(summary, /\| tap \| \*\*failed\*\* .*\| 2 of 3 assertions passed \|/);
});

t.test('the nightly scenarios are sound, and as large as promised', async (t) => {
  const folder = join(PACKAGE_ROOT, 'scenarios/nightly');
  const sizes = readdirSync(folder)
    .map((file) => load(join(folder, file)))
    .map(({ routers, resolved }) => `${routers} ${resolved.runtime}`);
  for (const size of ['100 docker', '200 docker', '1000 sim']) t.ok(sizes.includes(size), size);
});

t.test('each workflow keeps its reports when it fails', async (t) => {
  for (const name of ['push', 'nightly']) {
    const { jobs } = parse(readFileSync(join(PACKAGE_ROOT, `.github/workflows/${name}.yml`), 'utf8'));
    t.match(Object.values(jobs)[0].steps.at(-1), { if: 'always()', uses: 'upload-artifact' });
  }
});
