import { readFileSync } from 'node:fs';
import t from 'tap';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { ChangeAnnouncer } from '../../../orchestrator/monitor/live/announcer.js';
import { analysisPage } from '../../../orchestrator/monitor/output/page.js';
import { analysisText } from '../../../orchestrator/monitor/output/terminal.js';
import { analyze, hello, routerLsa, sourceOf, story } from '../../support/captures.js';
import { needsShared, shared } from '../../support/needs.js';

const [A, B] = ['1.1.1.1', '2.2.2.2'];

/** A's router-LSA, every 5 s, by turns with each of two sets of links. */
const byTurns = (...versions) =>
  story([1, 2, 3, 4, 5, 6, 7, 8].map((n) => [5 * n, [routerLsa(A, versions[n % 2], { n })]]));

t.test('a router-LSA that swaps between two sets of interfaces is of two routers', async (t) => {
  const capture = byTurns([[1, B, '10.0.0.1']], [[2, '10.0.1.9', '10.0.1.5']]);
  const analysis = await analyze(capture);
  t.match(analysis.misconfigurations, {
    length: 1,
    0: { kind: 'duplicate-id', atSeconds: 15, routers: [A] },
  });
  t.match(analysis.changes.heavyHitters, {
    length: 1,
    0: { kind: 'router', name: `two routers with the ID ${A}`, lsas: 8 },
  });
  for (const text of [analysisText(analysis), analysisPage(analysis)])
    t.match(text, `Two routers share the ID ${A}`);
  const told = [];
  await analyzeCaptures([sourceOf(capture)], {
    subscriber: new ChangeAnnouncer(({ kind }) => told.push(kind)),
  });
  t.equal(told.filter((kind) => kind === 'misconfiguration').length, 1, 'and it is announced once');
});

t.test('a link that flaps, or a DR that does, is of one router', async (t) => {
  const steady = [1, B, '10.0.0.1'];
  for (const versions of [
    [[steady], [steady, [1, '3.3.3.3', '10.0.0.5']]],
    [[steady], [[3, '10.0.0.0', '255.255.255.252']]],
    [[[2, '10.0.1.9', '10.0.1.5']], [[2, '10.0.1.8', '10.0.1.5']]],
  ])
    t.same((await analyze(byTurns(...versions))).misconfigurations, []);
});

t.test('Hellos show neighbours with one ID, and ends that disagree', async (t) => {
  const found = async (from, fields) => {
    const steps = [0, 10, 20].flatMap((seconds) => [
      [seconds, hello()],
      [seconds + 3, hello(fields), { from }],
    ]);
    return (await analyze(story(steps))).misconfigurations.map(({ text }) => text);
  };
  t.match(await found('10.0.0.2', {}), [/share the ID 1.1.1.1: 10.0.0.1 and 10.0.0.2 both send Hellos/]);
  t.match(await found('10.0.0.2', { router: B, options: 8 }), [
    /\(normal\) and .* \(NSSA\) differ in area type/,
  ]);
  t.same(await found('10.0.7.2', { options: 0, area: 1 }), [], 'but not across subnets');
});

t.test('the flood war is named, and no link is blamed', needsShared(), async (t) => {
  const { misconfigurations, changes } = await analyze(readFileSync(shared('faults/files/flood-war.pcap')));
  t.match(misconfigurations, { length: 1, 0: { text: /^Two routers share the ID 1.1.1.1/ } });
  t.match(changes.heavyHitters, { length: 1, 0: { kind: 'router', routers: [A], lsas: 79 } });
});
