/** The check of changes, against the full comparison with the expected tables. */

import t from 'tap';
import { ChangeCheck } from '../../../orchestrator/metrics/change-check.js';
import { prefixKey } from '../../../orchestrator/metrics/expected/route.js';
import { Dice } from '../../property/draw-scenario.js';
import { simulate } from '../../support/simulate.js';

function drawNetwork(dice) {
  const routers = dice.times(25, 30, (index) => `r${index}`);
  const cost = (ends) => Object.fromEntries(ends.map((end) => [end, dice.pick([1, 2, 2, 3])]));
  const pairs = routers.flatMap((name, index) =>
    index === 0 ? [] : dice.times(1, 2, () => [name, routers[dice.below(index)]]),
  );
  return {
    routers: routers.map((name) => ({
      name,
      ...dice.maybe(0.1, { prefixes: ['203.0.113.0/24'] }),
      ...dice.maybe(0.3, {
        externals: [
          {
            prefix: dice.pick(['203.0.113.0/24', '0.0.0.0/0', `198.18.${dice.below(9)}.0/24`]),
            metric: dice.pick([1, 2]),
            metricType: dice.pick([1, 2]),
            ...dice.maybe(0.2, { forwardingAddress: `10.255.0.${1 + dice.below(25)}` }),
          },
        ],
      }),
    })),
    links: pairs.map((ends, index) => ({ name: `l${index}`, ends, cost: cost(ends) })),
    lans: ['broadcast', 'point-to-multipoint'].map((networkType) => {
      const ends = dice.sample(routers, 4);
      return { name: networkType, routers: ends, networkType, cost: cost(ends) };
    }),
  };
}

/** Brings the tables into line with the truth, and gives each change. */
function mend({ truth, tables }) {
  const changes = [];
  truth.network.routers.forEach(({ up }, router) => {
    if (!up) return;
    const wanted = new Map();
    tables.forEach(router, (address, length) =>
      wanted.set(prefixKey(address, length), [address, length, null]),
    );
    truth.routes.forEach(router, (address, length, route) =>
      wanted.set(prefixKey(address, length), [address, length, route]),
    );
    for (const [address, length, route] of wanted.values()) {
      const before = tables.get(router, address, length);
      if (tables.set(0, router, address, length, route))
        changes.push({ router, address, length, before, route });
    }
  });
  return changes;
}

let shown = 0;
for (let seed = 1; seed <= 24; seed++) {
  t.test(`seed ${seed}: right tables pass, and each route that is left as it was fails`, async (t) => {
    const dice = new Dice(seed, 'change-check');
    const { observer, plan } = await simulate({
      topology: drawNetwork(dice),
      coldStart: 'skip',
      defaults: { router: { ospf: { helloInterval: '1s' } } },
    });
    const { truth, tables } = observer;
    const check = (tables.watcher = new ChangeCheck(truth, tables));
    check.accept();
    check.baseline.changesLeft = Infinity;
    const link = dice.below(plan.links.length);
    const ends = plan.links[link].medium === 'pair' ? [0, 1] : [0];
    truth.apply(
      seed % 3 ? { type: 'carrier', link, ends, up: false } : { type: 'stop', router: dice.below(25) },
    );
    t.notOk(check.showsRight(), 'the old tables');
    const changes = mend(observer);
    t.ok(check.showsRight(), 'the new tables');
    const { changes: log } = check.baseline;
    const missed = dice.sample(changes, Math.min(changes.length, 12)).filter((change) => {
      const { router, address, length, before, route } = change;
      tables.set(0, router, address, length, before);
      // As if the router had never touched it.
      log.get(router).delete(prefixKey(address, length));
      const passes = check.showsRight();
      tables.set(0, router, address, length, route);
      shown++;
      return passes;
    });
    t.same(missed, []);
  });
}

t.test('those were many', async (t) => t.ok(shown > 200));

t.test('it does not judge several areas', async (t) => {
  const topology = { routers: ['a', 'b', 'c'], links: [['a', 'b'], { ends: ['b', 'c'], area: 1 }] };
  const { truth, tables } = (await simulate({ topology })).observer;
  const check = new ChangeCheck(truth, tables);
  check.accept();
  t.notOk(check.showsRight());
});
