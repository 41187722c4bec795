import { formatAddress } from '../../router-image/ospf/address.js';
import { laterPrefixes } from '../../orchestrator/model/prefixes.js';
import { planOf } from '../support/plans.js';
import { Dice } from './draw-scenario.js';

/** Adds flows to a drawn scenario: between routers, to links' subnets, and into the wide prefixes that routers have. */
export function withTraffic(scenario) {
  const dice = new Dice(scenario.seed, 'traffic');
  const { routers, links, lans } = scenario.topology;
  const names = routers.map(({ name }) => name);
  const plan = planOf(scenario);
  const inPrefixes = [
    ...plan.routers.flatMap(({ config }) => [...config.stubs, ...config.externals]),
    ...laterPrefixes(plan),
  ]
    .filter(({ length }) => length <= 24)
    // A default route is tried with an address that other drawn prefixes may take from it.
    .map(({ address, length }) => (length === 0 ? '192.168.1.7' : formatAddress(address + 7)));
  const subnets = [...links, ...lans].flatMap(
    ({ subnet, networkType }) => (networkType !== 'point-to-multipoint' && subnet) || [],
  );
  const onLinks = dice
    .sample(subnets, Math.min(subnets.length, 2))
    .map((subnet) => subnet.replace('0/24', dice.pick(['1', '2', '99'])));
  return {
    ...scenario,
    traffic: [
      { from: 'all', to: dice.sample(names, 2), rate: '80Mbit' },
      ...[...new Set(inPrefixes), ...onLinks].map((to) => ({
        from: dice.sample(names, 2),
        to,
        rate: '8Mbit',
      })),
    ],
  };
}
