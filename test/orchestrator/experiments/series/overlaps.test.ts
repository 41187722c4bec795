import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { runJob } from '../../../../orchestrator/experiments/series/job.js';
import { sweep, threshold } from '../../../../orchestrator/index.js';
import { replacedSets } from '../../../../orchestrator/planner/sets.js';
import { folderWith } from '../../../support/scenario-files.js';

const PAIR = {
  runtime: 'sim',
  topology: { routers: ['a', 'b'], links: [['a', 'b']] },
  events: [{ at: '1s', type: 'inject-externals', routers: ['a'], count: 5 }],
};
const COST = 'defaults.link.cost';
const GAP = 'defaults.router.ospf.lsaGap';
const dispatcher = { slots: 1, run: (job) => runJob(job) };
const start = (options) => (options.search ? threshold : sweep)(PAIR, { dispatcher, ...options });

t.test('a flag that would overwrite another is refused before anything is made', async (t) => {
  const out = folderWith(t, {})('out');
  const link = { 'defaults.link': [{ delay: '1ms' }] };
  const search = { path: COST, from: 1, to: 9 };
  for (const [options, message] of [
    [{ vary: { [COST]: [1, 2], ...link } }, `--vary defaults.link would overwrite what --vary ${COST} sets`],
    [{ sets: [`${COST}=3`], vary: link }, `--vary defaults.link would overwrite what --set ${COST} sets`],
    [{ vary: { 'defaults.link': [{ cost: 1 }, {}], [COST]: [5] } }, 'Leave cost out'],
    [{ vary: { 'defaults.link': [{ cost: 1 }] }, search }, `--search ${COST} would overwrite`],
    [{ vary: { [GAP]: [true, false], [`${GAP}.high`]: [40] } }, 'A key inside a switch turns it on'],
    [{ vary: { 'events[0].count': [1, 2], 'events.00.count': [3] } }, 'Give only one'],
    [{ vary: { 'events[0].count': [1, 2] }, search: { ...search, path: 'events.0.count' } }, 'Give only one'],
    [{ vary: { seed: [1, 2, 3] }, repeat: 2 }, 'the cases of 1 and 2 would share a seed'],
    [{ vary: { seed: [0, 2 ** 32 - 1] }, repeat: 2, search }, 'the cases of 4294967295 and 0'],
    [{ search: { ...search, path: 'seed' } }, '--search cannot take seed'],
  ]) {
    await t.rejects(start({ ...options, out }), { name: 'InputError', message }, message);
  }
  t.notOk(existsSync(out));
});

t.test('flags that add to one another run with the values of their rows', async (t) => {
  const at = folderWith(t, {});
  const notes = [];
  const vary = { 'defaults.link': [{ delay: '1ms' }], [COST]: [1, 2], seed: [1, 3] };
  const { result } = await start({ vary, repeat: 2, out: at(), onNote: (note) => notes.push(note) });
  t.same(
    result.runs.map(({ folder }) => {
      const { seed, defaults } = JSON.parse(readFileSync(at(`${folder}/scenario.json`), 'utf8'));
      return `${defaults.link.delay} ${defaults.link.cost} ${seed}`;
    }),
    [1, 2].flatMap((cost) => [1, 2, 3, 4].map((seed) => `1ms ${cost} ${seed}`)),
  );
  t.notMatch(notes.join(), 'Warning');
});

t.test('a flag that does nothing gets a warning', async (t) => {
  const at = folderWith(t, {});
  const own = ['overrides=[{"links":"all","cost":7}]'];
  for (const [index, [options, warning]] of [
    [{ sets: [`${COST}=5`], vary: { [COST]: [1, 2] } }, `--set ${COST} does nothing`],
    [{ sets: own, vary: { [COST]: [1, 2] } }, '"cost=1" and "cost=2" give the same run'],
    [
      { sets: own, search: { path: COST, from: 1, to: 3 } },
      `both ends of --search ${COST} give the same run`,
    ],
  ].entries()) {
    const notes = [];
    await start({ ...options, out: at(`${index}`), onNote: (note) => notes.push(note) });
    t.match(notes.join('\n'), warning);
  }
  t.same(replacedSets(['a.b=1', 'c={"d":1}', 'c.d=2', 'a={}']), [
    '--set a.b does nothing, since a later --set a replaces it.',
  ]);
});
