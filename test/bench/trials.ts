/** Every measurement of `make bench`, by name. Each gives a record of figures. */

import * as setUp from './set-up.js';
import * as sim from './simulations.js';
import { manyContainers, manyExternals, memory, ring } from './storms.js';

/** `small` is for trying the benchmarks out: a quarter of the routers and a tenth of the routes. */
export function trials(small) {
  const routers = (count) => (small ? Math.ceil(count / 4) : count);
  const routes = (count) => (small ? count / 10 : count);
  const rings = (name, count, ours) => ({
    ...Object.fromEntries(ours.map((who) => [`${name}/${who}`, () => ring(who, routers(24), routes(count))])),
    ...Object.fromEntries(
      ['frr', 'bird'].flatMap((who) => [
        [`${name}/${who}`, () => ring(who, routers(24), routes(count))],
        [`${name}/${who}-raised`, () => ring(who, routers(24), routes(count), { raised: true })],
      ]),
    ),
  });
  return {
    ...rings('ring-10k', 10_000, ['rfc2328', 'tuned']),
    'ring-10k/bird-unlogged': () => ring('bird', routers(24), routes(10_000), { unlogged: true }),
    ...rings('ring-50k', 50_000, ['tuned']),
    ...Object.fromEntries(
      ['tuned', 'frr', 'bird'].map((who) => [`memory/${who}`, () => memory(who, routes(100_000))]),
    ),
    'set-up/docker': () => setUp.stormlab('docker', routers(50)),
    'set-up/dockerode': () => setUp.dockerode(routers(50)),
    'set-up/compose': () => setUp.compose(routers(50)),
    'set-up/netns': () => setUp.stormlab('netns', routers(50)),
    'set-up/mininet': () => setUp.mininet(routers(50)),
    'sim/ring-10k': () => sim.ring(routers(24), routes(10_000)),
    'sim/ring-100k': () => sim.ring(routers(24), routes(100_000)),
    'sim/flapping-short': () => sim.flaps(small ? 1 : 6),
    'sim/flapping-long': () => sim.flaps(small ? 10 : 60),
    'scale/flapping-hour': () => sim.flapsHeld(small ? 12 : 60),
    'scale/containers': () => manyContainers(small ? 20 : 300),
    'scale/routers': () => sim.oneArea(routes(2000)),
    'scale/externals': () => manyExternals(routes(500_000)),
  };
}
