import { Dice } from './draw-scenario.js';

/** Adds flows to a drawn scenario: between routers, to a link's subnet, and into each prefix that it names. */
export function withTraffic(scenario) {
  const dice = new Dice(scenario.seed, 'traffic');
  const { routers, links, lans } = scenario.topology;
  const names = routers.map(({ name }) => name);
  const subnets = [...links, ...lans].flatMap(
    ({ subnet, networkType }) => (networkType !== 'point-to-multipoint' && subnet) || [],
  );
  const prefixes = [
    ...routers.flatMap(({ externals = [], prefixes = [] }) => [
      ...externals.map(({ prefix }) => prefix),
      ...prefixes,
    ]),
    ...scenario.events.flatMap(({ type, prefixes }) => (type === 'inject-externals' && prefixes) || []),
  ];
  const addresses = [
    ...new Set(
      prefixes.map((prefix) => prefix.replace('0.0.0.0/0', '192.168.1.0/24').replace(/\.\d+\/\d+$/, '.7')),
    ),
  ];
  const onLinks = dice
    .sample(subnets, Math.min(subnets.length, 2))
    .map((subnet) => subnet.replace('0/24', dice.pick(['1', '2', '99'])));
  return {
    ...scenario,
    traffic: [
      { from: 'all', to: dice.sample(names, 2), rate: '80Mbit' },
      ...[...addresses, ...onLinks].map((to) => ({ from: dice.sample(names, 2), to, rate: '8Mbit' })),
    ],
  };
}
