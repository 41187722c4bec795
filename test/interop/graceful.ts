import { ROUTE_ROW } from '../../router-image/telemetry/observation.js';
import { until } from '../support/real-time.js';
import { drill } from './drill.js';
import { chain } from './networks.js';

const MIDDLE = 2;
const isGraceLsa = ({ type, age }) => type === 9 && age < 3600;

/** A peer restarts between two of ours, and then ours between two peers, each for longer than the dead interval. */
export async function gracefulRestarts(t, runtime, letter) {
  let removals = 0;
  // BIRD flushes its router-LSA if its recovery takes less than MinLSInterval, as faults.ts shows.
  const scenario = letter === 'b' ? chain(letter, '9s') : chain(letter);
  const { plan, lab, act, converges } = await drill(t, runtime, scenario, {
    heard(_, { routes }) {
      for (let row = 0; row < routes.length; row += ROUTE_ROW.width)
        removals += Number(routes[row + ROUTE_ROW.route] < 0);
    },
  });
  const { deadIntervalMs } = plan.routers[0].config.settings;
  removals = 0;
  for (const { action } of plan.actions) {
    const { name } = plan.routers[action.router];
    const before = (await lab.kernelRoutes(action.router)).length;
    await act(action);
    if (action.command?.type === 'prepare-restart') await lab.advance(lab.nowMs() + 2000);
    if (action.type === 'stop') {
      await lab.advance(lab.nowMs() + deadIntervalMs + 1000);
      t.equal(
        (await lab.kernelRoutes(action.router)).length,
        before,
        `the kernel of ${name} keeps its routes`,
      );
    }
    if (action.type === 'start') {
      await converges(`${name} is back`);
      await until(
        'its grace-LSAs are flushed',
        async () => !(await lab.inspect(MIDDLE, 'database')).some(isGraceLsa),
      );
    }
    if (action.command?.type !== 'add-externals') continue;
    await converges(`${name} originates LSAs again`);
    t.equal(removals, 0, 'no router has lost a route');
  }
}
