/** After a skipped start, a router of a single area keeps nothing of an external until that changes. */

import t from 'tap';
import { simulate } from '../support/simulate.js';
import { Dice } from './draw-scenario.js';
import { howToRepeat, seeds } from './seeds.js';

const PREFIXES = ['0.0.0.0/0', '198.18.0.0/24', '198.18.0.0/16', '198.18.1.0/24', '203.0.113.0/24'];

function drawScenario(dice) {
  const names = dice.times(5, 9, (index) => `r${index}`);
  const external = (prefix) => ({
    prefix,
    metric: dice.pick([1, 2]),
    metricType: dice.pick([1, 2]),
    ...dice.maybe(0.1, { forwardingAddress: `10.255.0.${1 + dice.below(5)}` }),
  });
  const one = () => [dice.pick(names)];
  const events = [
    () => ({ type: 'link-down', links: { random: 1 }, ...dice.maybe(0.5, { for: '10s' }) }),
    () => ({ type: 'link-change', links: { random: 2 }, cost: 3 }),
    () => ({ type: 'router-down', routers: one(), for: '8s' }),
    () => ({ type: 'inject-externals', routers: one(), prefixes: ['198.18.0.0/24'], for: '7s' }),
    () => ({ type: 'withdraw-externals', routers: ['r0'], prefixes: ['198.19.0.0/24'] }),
    () => ({ type: 'refresh', routers: 'all' }),
    () => ({ type: 'router-id-change', routers: one() }),
    () => ({ type: 'database-loss', routers: one() }),
    () => ({ type: 'router-change', routers: one(), prefixes: ['198.18.1.0/24'] }),
  ];
  return {
    coldStart: 'skip',
    defaults: { router: { ospf: { helloInterval: '1s' } } },
    topology: {
      routers: names.map((name, index) => ({
        name,
        externals: [...dice.sample(PREFIXES, dice.below(3)), ...(index ? [] : ['198.19.0.0/24'])].map(
          external,
        ),
        ...dice.maybe(0.1, { prefixes: ['203.0.113.0/24'] }),
      })),
      links: names.flatMap((name, index) =>
        index === 0
          ? []
          : dice.times(1, 2, (turn) => ({
              name: `l${index}-${turn}`,
              ends: [name, names[dice.below(index)]],
              cost: dice.pick([1, 2]),
            })),
      ),
    },
    events: dice.sample(events, dice.below(4)).map((draw, turn) => ({ at: `${1 + 15 * turn}s`, ...draw() })),
  };
}

let adopted = 0;
for (const seed of seeds('1-60')) {
  const scenario = drawScenario(new Dice(seed, 'adopted-externals'));
  let listed;
  const beforeStop = async (lab) => {
    const routers = lab.nodes.map(({ hosted }) => hosted.router);
    adopted += Number(routers.some(({ instance }) => instance.tables.destinations.adopted));
    listed = routers.map((router) => router.inspect(lab.nowMs(), 'routes').length);
  };
  const { metrics, observer } = await simulate(scenario, { beforeStop });
  const sizes = [...observer.tables.sizes];
  const isRight = t.same(
    {
      converged: metrics.converged,
      faults: [...observer.tableCheck.compareAll()].map(({ explain }) => explain()),
      counted: observer.loads.map(({ status }) => status.routes),
      listed,
    },
    { converged: true, faults: [], counted: sizes, listed: sizes },
    `seed ${seed} ends with the expected routes`,
  );
  if (!isRight) t.comment(howToRepeat(scenario));
}

t.ok(adopted >= 0.9 * [...seeds('1-60')].length, 'nearly all of them had adopted their externals');
