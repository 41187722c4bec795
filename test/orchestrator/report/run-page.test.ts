import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import t from 'tap';
import { runPlan } from '../../../orchestrator/experiments/run-plan.js';
import { run } from '../../../orchestrator/index.js';
import { ReplayRecorder } from '../../../orchestrator/metrics/replay.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { reportOf } from '../../../orchestrator/report/pages/index.js';
import { differences } from '../../../orchestrator/report/pages/settings.js';
import { summaryOf } from '../../../orchestrator/report/terminal.js';
import { simulator } from '../../../orchestrator/runtimes/simulator.js';
import { needsBrowser } from '../../support/browser.js';
import { folderWith } from '../../support/scenario-files.js';
import { PHONE, illegibleTexts, lightnessOf, pagesOf } from './browser-pages.js';

const at = folderWith(t, {});
const ospf = { helloInterval: '1s' };
const QUIET = {
  runtime: 'sim',
  topology: { generate: 'grid', rows: 3, columns: 4, wrap: true },
  defaults: { router: { ospf } },
};
// c reaches the backbone only over its virtual link, which has no path while b-c is down.
const STORM = {
  runtime: 'sim',
  topology: {
    routers: ['a', 'b', 'c', 'd'],
    links: [['a', 'b'], { ends: ['b', 'c'], area: 1 }, { ends: ['c', 'd'], area: 2 }],
  },
  virtualLinks: [{ ends: ['b', 'c'], area: 1 }],
  defaults: { router: { processing: { lsa: '20ms', spf: '500ms' }, ospf } },
  overrides: [{ routers: ['d'], cpu: 0.5 }],
  events: [
    { at: '1s', type: 'inject-externals', routers: ['a'], count: 400 },
    { at: '1.5s', type: 'inject-externals', routers: ['d'], count: 1 },
    { at: '150s', type: 'link-down', links: ['b-c'], for: '20s' },
  ],
  sampleInterval: '1s',
  timeout: '10m',
};
const { result: storm } = await run(STORM, { out: at('storm') });
const { result: quiet } = await run(QUIET, { out: at('quiet') });
const json = (file) => JSON.parse(readFileSync(at(file), 'utf8'));

async function pageOf(name, folders) {
  writeFileSync(at(name), (await reportOf(folders.map((folder) => at(folder)))).html);
  return at(name);
}

function edited(folder, from, changes) {
  cpSync(at(from), at(folder), { recursive: true });
  for (const [file, change] of Object.entries(changes)) {
    const data = json(`${folder}/${file}`);
    change(data);
    writeFileSync(at(`${folder}/${file}`), JSON.stringify(data));
  }
  return folder;
}

t.test('an event that the next one overtook is not said to have failed to converge', async (t) => {
  t.match(summaryOf(storm), /injected by a +overtaken by the next action/);
  t.notMatch(summaryOf(storm), 'not converged');
});

t.test('long values are shown where they differ', async (t) => {
  const [[, ...cells]] = differences(['1', '2'].map((end) => ({ key: 'x'.repeat(500) + end })));
  t.match(cells, [/^…x+1$/, /^…x+2$/]);
});

t.test('in a browser', needsBrowser(), async (t) => {
  const open = await pagesOf(t);
  const title = '.wide [data-title]';

  t.test('a run that lost adjacencies', async (t) => {
    const { page, texts } = await open(t, at('storm/report.html'));
    t.ok(storm.metrics.converged && storm.metrics.adjacencyLosses > 0);
    const [red, green] = (
      await page.locator('.verdict').evaluate((box) => globalThis.getComputedStyle(box).borderLeftColor)
    ).match(/\d+/g);
    t.ok(Number(red) > Number(green), 'has no green banner');

    t.same(await texts('.wide [data-badge]'), ['1–2', '3'], 'simultaneous events share a badge');
    const [badge, converged] = await Promise.all(
      [page.locator('.wide [data-badge]').last(), page.locator('.wide text:text-is("converged")')].map(
        (each) => each.boundingBox(),
      ),
    );
    t.ok(converged.y + converged.height <= badge.y, '"converged" is on a line of its own');

    const titles = JSON.parse(await page.locator('.replay script').textContent()).frames.map((frame) =>
      frame.title.join(' '),
    );
    const mended = titles.findLastIndex((text) => /short of an adjacency|\d link down/.test(text));
    t.match(titles[mended + 1], /: 1 virtual link down/, 'the virtual link comes up after the physical one');
    await page.getByLabel('Time').fill(String(mended + 1));
    t.same(await texts('.troubles'), ['Virtual links down: b-c.']);
    t.match(titles.at(-1), 'every adjacency is up');

    await page.goto(pathToFileURL(at('quiet/report.html')).href);
    await page.goBack();
    await page.waitForFunction(
      (all) =>
        all[globalThis.document.querySelector('.replay input').value].trim() ===
        globalThis.document.querySelector('.wide [data-title]').textContent,
      titles,
    );
    t.pass('after Back, the map shows the moment of the slider');

    t.match(await texts('.verdict + .note'), ['profile rfc2328']);
    t.same(await texts('tr:has-text("helloInterval") td'), [
      'defaults.router.ospf.helloInterval',
      '1s',
      '10s',
      'scenario',
    ]);
    t.same(await texts('table:has-text("Only on") td'), [
      'cpu',
      '0.5',
      'd',
      'area',
      '1',
      'b-c',
      'area',
      '2',
      'c-d',
    ]);
    t.same(await texts('tr:has-text("retransmitInterval")'), []);

    await page
      .locator('button[data-seconds="150"]')
      .evaluate((button) => Object.assign(button.dataset, { seconds: '160', link: 'b-c' }));
    await page.locator('button[data-seconds="160"]').press('Enter');
    t.match(
      await texts(title),
      [/^At 16[01] s: .*1 link down/],
      'an element with data-seconds moves the replay',
    );
    t.same(await texts('.wide [data-marked]'), ['b-c: down']);
  });

  t.test('a router whose report comes late is not drawn as idle', async (t) => {
    const { observer } = await runPlan(loadScenarioObject(STORM, { sets: ['events=[]'] }).plan, {
      runtime: simulator,
    });
    const recorder = new ReplayRecorder(observer, true);
    // Router 0 uses a whole core, with 150 packets waiting. As in a throttled container, its report misses the row at 2 s.
    for (const seconds of [0, 1, 2, 3]) {
      for (const [router, { status }] of observer.loads.entries()) {
        if (router === 0 && seconds === 2) continue;
        const host = { cpuSeconds: router === 0 ? seconds : 0, socketDrops: 0, timerLateMs: 0 };
        observer.sample(router, {
          untilMs: 1000 * seconds,
          status: { ...status, peakQueueDepth: router === 0 ? 150 : 0 },
          host,
        });
      }
      recorder.record(seconds);
    }
    const folder = edited('throttled', 'storm', {
      'replay.json': (replay) => Object.assign(replay, recorder.replay()),
    });
    const { page } = await open(t, await pageOf('throttled.html', [folder]));
    await page.locator('.measure').selectOption('load');
    for (const frame of ['1', '2', '3']) {
      await page.getByLabel('Time').fill(frame);
      const [busy, idle] = await Promise.all(
        [0, 1].map((router) => page.locator(`.wide [data-router="${router}"]`).getAttribute('fill')),
      );
      t.ok(lightnessOf(busy) < 0.25 && lightnessOf(idle) > 0.9, `at ${frame} s`);
    }
  });

  t.test('short queues are pale, and what an earlier release did not record is not made up', async (t) => {
    const { frames } = json('storm/replay.json');
    // As an earlier release recorded a report that came late.
    const folder = edited('late', 'storm', {
      'result.json': (result) => (result.runtime = 'docker'),
      'replay.json'(replay) {
        delete replay.virtualLinks;
        replay.frames = [
          { ...frames[0], virtualLinksDown: undefined, queueDepth: [150, 0, 2, 0], load: [0, 0, 0.5, 0] },
        ];
      },
    });
    const { page, texts } = await open(t, await pageOf('late.html', [folder]));
    const fill = (router) => page.locator(`.wide [data-router="${router}"]`).getAttribute('fill');
    await page.locator('.measure').selectOption('load');
    t.not(await fill(0), await fill(1));
    t.same(await texts(title), ['At 0 s: every physical adjacency is up']);
    t.match(await texts('.note:has-text("earlier release")'), [/virtual links.*reported late/]);
    await page.locator('.measure').selectOption('queue');
    t.ok(
      lightnessOf(await fill(2)) > 0.85 && lightnessOf(await fill(0)) < 0.6,
      'a queue of two is pale, and one of 150 is not',
    );
  });

  t.test('a torus without events', async (t) => {
    const { page, texts } = await open(t, at('quiet/report.html'));
    const start = `${Number(quiet.metrics.coldStartSeconds.toPrecision(3))} s`;
    t.same(await texts('.tiles div:first-child > *'), ['Start-up', start]);
    t.same(await texts('tr:has(td:text-is("convergenceSeconds")) .number'), ['no events']);
    const faults = await page.locator('.replay .wide svg').evaluate((svg) => {
      const [links, routers] = ['path', 'router'].map((key) => [...svg.querySelectorAll(`[data-${key}]`)]);
      const along = (link) =>
        Array.from({ length: 49 }, (_, step) =>
          link.getPointAtLength((link.getTotalLength() * (step + 1)) / 50),
        );
      return {
        links: links.length,
        through: links.filter((link) =>
          along(link).some((point) => routers.some((router) => router.isPointInFill(point))),
        ).length,
        overlapping: links.filter((link) =>
          links.some(
            (other) =>
              other !== link && along(link).filter((point) => other.isPointInStroke(point)).length > 3,
          ),
        ).length,
      };
    });
    t.same(faults, { links: 24, through: 0, overlapping: 0 });
  });

  t.test('on a phone, in the dark', async (t) => {
    const { page, texts } = await open(t, at('storm/report.html'), { ...PHONE, colorScheme: 'dark' });
    t.same(await illegibleTexts(page), []);
    t.equal(await page.evaluate('document.documentElement.scrollWidth'), 390);
    const style = (selector, name) =>
      page
        .locator(selector)
        .first()
        .evaluate((part, key) => globalThis.getComputedStyle(part)[key], name);
    t.ok(
      lightnessOf(await style('body', 'backgroundColor')) < 0.1 &&
        lightnessOf(await style('body', 'color')) > 0.8,
    );
    t.match(await style('.column svg', 'filter'), 'invert');

    const link = page.locator('.column [data-path="2"]');
    await link.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await link.boundingBox();
    await page.touchscreen.tap(x + width / 2 + 4, y + height / 2 + 4);
    t.match(await texts('.column [data-marked]'), [/^c-d: /], 'a tap beside a link names it');
    await page.getByLabel('Mark a link or a router').selectOption({ label: 'a-b' });
    t.equal(
      await page.locator('.column [data-halo]').getAttribute('d'),
      await page.locator('.column [data-path="0"]').getAttribute('d'),
    );

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.locator('[data-file="timeline-column.svg"]').click(),
    ]);
    const saved = readFileSync(await download.path(), 'utf8');
    t.match(saved, /^<svg[^>]* width="336"[^]*fill="white"/, 'a figure is saved 3.5 inches wide, on white');
    t.notMatch(saved, /style=|<style/);
  });

  t.test('a comparison', async (t) => {
    const sets = ['defaults.router.ospf.retransmitBackoff=true', 'topology.wrap=false'];
    await run(QUIET, { out: at('other'), sets });
    const { texts } = await open(t, await pageOf('both.html', ['quiet', 'other']));
    t.match(await texts('.verdict'), [/Its start took from [1-9]/]);
    t.match(await texts('tr:has-text("retransmitBackoff") td'), [
      'retransmitBackoff',
      /^off$/,
      /^on: .*factor 2/,
    ]);
    t.match(await texts('tr:has(td:text-is("topology.links")) td'), [
      'links',
      /^24, with r\d+-r\d+, .* and 1 more$/,
      /^17$/,
    ]);

    const twins = await open(t, await pageOf('twins.html', ['storm', edited('twin', 'storm', {})]));
    const [under, over] = await twins.page.locator('.wide [aria-label=line]').evaluateAll((lines) =>
      lines.map((line) => ({
        path: line.firstChild.getAttribute('d'),
        width: Number(line.getAttribute('stroke-width')),
        dashes: line.getAttribute('stroke-dasharray'),
      })),
    );
    t.ok(
      under.path === over.path && under.width > over.width && /\d/.test(over.dashes),
      'a curve shows through its equal',
    );
  });

  t.test('a folder of the first release says what it lacks', async (t) => {
    cpSync(fileURLToPath(new URL('samples/run-1', import.meta.url)), at('old'), { recursive: true });
    const { texts } = await open(t, await pageOf('old.html', ['old']));
    t.match(await texts('.note:has-text("earlier release")'), [/flooding delay.*prefixOutageSeconds/]);
    t.notMatch(readFileSync(at('storm/report.html'), 'utf8'), 'earlier release');
  });
});
