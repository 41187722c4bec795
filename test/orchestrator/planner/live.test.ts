import t from 'tap';
import { openScenario } from '../../../orchestrator/planner/live.js';
import { folderWith, refusalOf } from '../../support/scenario-files.js';

const open = (t) =>
  openScenario(
    folderWith(t, {
      'a.json': { topology: { generate: 'line', routers: 2 }, events: [{ type: 'database-loss' }] },
    })('a.json'),
  );

t.test('an injected event sees what earlier ones did, and its undo sees what later ones did', async (t) => {
  const lab = open(t);
  t.same([lab.plan.actions, lab.nextMs], [[], Infinity]);
  lab.inject({ type: 'router-down', routers: ['r1'], for: '5s' }, 1000.0004);
  t.has(lab.due(1001), [{ action: { type: 'stop', router: 0 } }]);
  t.equal(
    lab.inject({ type: 'inject-externals', routers: ['r1'], count: 3 }, 2000).description,
    '3 external routes injected by r1',
  );
  t.same([lab.due(5999), lab.nextMs], [[], 6000]);
  t.has(lab.due(6000), [{ undo: true, action: { type: 'start', config: { externals: [{ count: 3 }] } } }]);
});

t.test('a wrong event changes nothing', async (t) => {
  const lab = open(t);
  const change = { type: 'router-change', routers: 'all', ospf: { deadInterval: '1s' }, for: '1s' };
  t.match(
    refusalOf(() => lab.inject({ type: 'link-down', links: ['r1-r3'] }, 0)),
    /^links\[0\]: no link is named/,
  );
  t.match(
    refusalOf(() => lab.inject({ type: 'refresh', at: '1s' }, 0)),
    /happens now/,
  );
  for (const nowMs of [0, 1])
    t.match(
      refusalOf(() => lab.inject(change, nowMs)),
      /must be longer/,
    );
  t.same(lab.due(Infinity), []);
  lab.inject({ type: 'router-change', routers: ['r1'], cpu: 0.1 }, 2000);
  t.same(
    lab.due(2000).map(({ action }) => action.type),
    ['limit'],
  );
});
