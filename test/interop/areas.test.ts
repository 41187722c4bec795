import t from 'tap';
import { routesOf } from '../../orchestrator/experiments/routes-file.js';
import { simulate } from '../support/simulate.js';
import { discardRoutes } from './discards.js';
import { drill, needsPeers } from './drill.js';
import { areas, multiArea, virtualLink } from './networks.js';

t.jobs = 3;
const [netns, docker] = [await needsPeers('netns'), await needsPeers('docker')];

t.test('ours borders every type of area, with peers inside', { ...netns }, async (t) => {
  await (await drill(t, 'netns', areas('o'))).storm();
});

t.test('BIRD borders every type of area, with ours inside', { ...docker }, async (t) => {
  await (await drill(t, 'docker', areas('b'))).storm();
});

t.test('FRR borders every type of area, with ours inside', { ...netns }, async (t) => {
  await (await drill(t, 'netns', areas('f'))).storm();
});

t.test('a virtual link joins ours to FRR', { ...netns }, async (t) => {
  await (await drill(t, 'netns', virtualLink('o', 'f'))).storm();
});

for (const [letter, name] of [
  ['o', 'ours'],
  ['f', 'FRR'],
  ['b', 'BIRD'],
]) {
  t.test(`${name} as a border has in its kernel the discard routes expected of it`, { ...netns }, (t) =>
    discardRoutes(t, 'netns', letter),
  );
}

t.test('a multi-area network has the same routes all ours and all FRR', { ...netns }, async (t) => {
  const { plan, lab, liveObserver } = await drill(t, 'netns', multiArea('f'));
  const ours = await simulate(multiArea('o'));
  for (const [router, { name }] of plan.routers.entries()) {
    const kernel = routesOf(liveObserver.observer, router);
    const table = JSON.parse((await lab.exec(router, ['vtysh', '-c', 'show ip ospf route json'])).stdout);
    const theirs = Object.entries(kernel).map(([prefix, { via }]) => {
      // FRR lists a discard route without a cost.
      const { cost = 0, type2cost } = table[prefix];
      return [prefix, via.map((next) => next.slice(2)), cost, type2cost];
    });
    const mine = Object.entries(ours.routes(`o${name.slice(1)}`))
      .filter(([, { via, discard }]) => via.length > 0 || discard)
      .map(([prefix, { via, cost, type2Cost }]) => [
        prefix,
        via.map((next) => next.slice(2)),
        cost,
        type2Cost,
      ]);
    t.ok(mine.length > 8);
    t.same(mine, theirs, `${name.slice(2)} has the same next hops and costs`);
  }
});
