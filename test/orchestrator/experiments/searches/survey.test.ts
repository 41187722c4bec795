import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import t from 'tap';
import { survey } from '../../../../orchestrator/experiments/searches/survey.js';
import { run } from '../../../../orchestrator/index.js';
import { stormlab } from '../../../support/real-time.js';
import { folderWith } from '../../../support/scenario-files.js';
import { TRIANGLES, here, ring } from './networks.js';

const nameOf = ({ link, router }) => link ?? router;

t.test('failures are ranked by outage, and each row can be run again', async (t) => {
  const options = { ...here(t), fail: ['links', 'routers'], keep: 1 };
  const { result, folder } = await survey(TRIANGLES, options);
  const { failures, sufferers, lastingSeconds } = result;
  t.equal(failures.length, 8 + 7);
  t.same(
    failures.filter((each) => each.singlePointOfFailure).map((each) => [nameOf(each), each.cutsOff.join('')]),
    [
      ['c', 'def'],
      ['c-d', 'def'],
      ['d', 'ef'],
      ['lan1', 'g'],
    ],
  );
  t.same(
    failures.slice(-6).map(nameOf).sort(),
    ['a-b', 'b-c', 'c-a', 'd-e', 'e-f', 'f-d'],
    'the links with a way round',
  );

  // Four routers lose three loopbacks and three subnets; three lose four loopbacks, three subnets and the LAN.
  const bridge = failures.find(({ link }) => link === 'c-d');
  t.equal(bridge.metrics.prefixOutageSeconds, (4 * 6 + 3 * 8) * lastingSeconds);
  t.same([...new Set(failures.slice(0, 9).map((each) => each.durationSeconds))], [lastingSeconds]);
  t.match(
    sufferers.find(({ router }) => router === 'e'),
    { timesCutOff: 3 },
  );
  t.same(
    sufferers
      .slice(0, 3)
      .map(({ router }) => router)
      .sort(),
    ['e', 'f', 'g'],
  );

  for (const row of [failures[0], bridge, failures.at(-1)])
    t.same(
      (await run(join(folder, row.folder, 'scenario.json'), { runtime: 'sim' })).result.metrics,
      row.metrics,
    );
  t.same(readdirSync(join(folder, bridge.folder)), ['result.json', 'scenario.json', 'strain.json']);
  t.same(
    parse(readFileSync(join(folder, 'failures.csv')), { columns: true }).map((row) => row.link || row.router),
    failures.map(nameOf),
  );
  const links = [...readFileSync(join(folder, 'report.html'), 'utf8').matchAll(/<a href="([^"]+)"/g)];
  const targets = new Set(links.map(([, path]) => join(folder, decodeURIComponent(path))));
  t.ok([...targets].every(existsSync) && targets.has(join(folder, failures[0].folder, 'report.html')));
  t.ok(targets.size > failures.length, 'every row leads somewhere');

  const before = options.dispatcher.made;
  t.same((await survey(TRIANGLES, options)).result, result);
  t.equal(options.dispatcher.made, before, 'the same command makes no run again');
});

t.test("a silent failure waits for the dead interval, on top of the scenario's own events", async (t) => {
  const scenario = ring(4, { events: [{ at: '1s', type: 'link-down', links: ['r1-r2'], for: '8s' }] });
  const options = { only: ['r3-*'], keep: 0, at: '2s' };
  const [cut] = (await survey(scenario, { ...here(t), ...options })).result.failures;
  t.match(cut, {
    link: 'r3-r4',
    cutsOff: [],
    singlePointOfFailure: true,
    metrics: { peakRoutersIsolated: 2 },
  });
  const [silent] = (await survey(ring(4), { ...here(t), ...options, silent: true })).result.failures;
  t.ok(silent.metrics.convergenceSeconds > 3 && silent.metrics.convergenceSeconds < 4.2);
});

t.test('an interrupted survey keeps what it has, and resumes', async (t) => {
  const stop = new AbortController();
  const first = here(t, 1, (made) => made === 2 && stop.abort());
  const partial = await survey(ring(5), { ...first, keep: 0, signal: stop.signal });
  t.match(partial.result, { status: 'interrupted', planned: 5, failures: { length: 2 } });
  t.match((await survey(ring(5), { ...first, keep: 0 })).result, {
    status: 'passed',
    failures: { length: 5 },
  });
  t.equal(first.dispatcher.made, 6);
});

t.test('the command uses workers, and tells CI which failures break an expectation', async (t) => {
  const name = '<i>&=b';
  const topology = {
    routers: ['a', name, 'c'],
    links: [
      ['a', 'c'],
      ['a', 'c'],
      ['a', name],
    ],
  };
  const at = folderWith(t, { 's.json': { ...TRIANGLES, topology, expect: { peakRoutersIsolated: 0 } } });
  const flags = ['--out', at('out'), '--junit', at('j.xml'), '--keep', '0', '--json'];
  const { stdout, exitCode } = await stormlab(['survey', at('s.json'), ...flags]);
  t.equal(exitCode, 1);
  t.match(JSON.parse(stdout).failures[0], { link: `a-${name}`, status: 'failed' });
  t.match(readFileSync(at('j.xml'), 'utf8'), /tests="4" failures="1"[^]*peakRoutersIsolated should be 0/);
  for (const file of ['j.xml', 'out/report.html']) t.notMatch(readFileSync(at(file), 'utf8'), '<i>');
});

t.test('bad input is refused before anything runs', async (t) => {
  const options = { ...here(t), signal: AbortSignal.abort() };
  const refused = (scenario, more, message) => t.rejects(survey(scenario, { ...options, ...more }), message);
  await refused(ring(4), { by: 'outage' }, /--by cannot take "outage"/);
  await refused(ring(4), { fail: ['link'] }, /Did you mean "links"/);
  await refused(ring(4), { fail: ['lans'] }, /has no LANs/);
  await refused(ring(4), { only: ['x*'] }, /--only "x\*" matches none of the links/);
  await refused(ring(4), { at: '5' }, /--at: .*a time with its unit/);
  await refused(ring(4, { duration: '5s' }), { at: '5s' }, /ends the run at 5s/);
  await refused(
    ring(40, { duration: '300d', sampleInterval: '1h' }),
    {},
    /40 runs in sim would take about .* h here/,
  );
  t.equal(options.dispatcher.made, 0);
  t.notOk(existsSync(options.out));
});
