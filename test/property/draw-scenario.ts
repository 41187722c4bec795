/** A small network with everything in it that OSPFv2 allows, sensible or not, and a spell of faults. */

import { Random } from '../../orchestrator/model/random.js';
import { drawSwitches } from './draw-switches.js';

export class Dice extends Random {
  chance = (probability) => this.fraction() < probability;
  between = (low, high) => low + this.below(high - low + 1);
  pick = (items) => items[this.below(items.length)];
  times = (low, high, draw) => Array.from({ length: this.between(low, high) }, (_, index) => draw(index));
  maybe = (probability, fields) => (this.chance(probability) ? fields : {});
}

const AREA_TYPES = ['normal', 'normal', 'normal', 'stub', 'totally-stubby', 'nssa', 'nssa', 'totally-nssa'];
/** Few, so that routers compete for them; and nested, for RFC 2328's Appendix E. */
const EXTERNALS = [
  '192.168.0.0/16',
  '192.168.0.0/24',
  '192.168.1.0/24',
  '198.51.100.0/24',
  '198.51.100.7/32',
  '0.0.0.0/0',
];
const AUTHENTICATIONS = [
  { type: 'simple', key: 'secret' },
  { type: 'md5', key: 'secret' },
  { type: 'hmac-sha256', key: 'secret' },
];

const NOT_OPAQUE = {
  opaque: false,
  trafficEngineering: false,
  congestionSignal: false,
  gracefulRestart: false,
};
const LINK_CHANGES = [
  { helloInterval: '1s', deadInterval: '4s' },
  { helloInterval: '5s', deadInterval: '20s' },
  { authentication: { type: 'md5', key: 'another' } },
];

function drawTopology(dice) {
  const areaCount = dice.pick([1, 1, 2, 2, 3, 4]);
  const routers = dice.times(2, 8, (index) => ({
    name: `r${index + 1}`,
    home: index === 0 ? 0 : dice.below(areaCount),
  }));
  const cost = () => dice.pick([1, 2, 10, 10, 10, 20]);
  let subnets = 0;
  const segment = (members) => {
    const area = dice.pick(members).home;
    const costs = Object.fromEntries(members.map(({ name }) => [name, cost()]));
    return {
      name: `l${++subnets}`,
      subnet: `172.${16 + area}.${subnets}.0/24`,
      area,
      cost: dice.chance(0.3) ? costs : cost(),
      delay: dice.pick(['0s', '1ms', '20ms']),
      ...dice.maybe(0.15, { mtu: 576 }),
      ...dice.maybe(0.15, { ospf: { authentication: dice.pick(AUTHENTICATIONS) } }),
    };
  };
  const names = (members) => members.map(({ name }) => name);
  const pairs = [
    ...routers.slice(1).map((router, index) => [router, routers[dice.below(index + 1)]]),
    ...dice.times(0, 4, () => dice.sample(routers, 2)),
  ];
  const links = pairs.map((ends) => ({
    ...segment(ends),
    ends: names(ends),
    ...dice.maybe(0.1, { networkType: 'broadcast' }),
  }));
  const lans = dice.times(0, 2, () => {
    const members = dice.sample(routers, dice.between(2, Math.min(routers.length, 5)));
    const priority = Object.fromEntries(members.map(({ name }) => [name, dice.pick([0, 1, 1, 5])]));
    return {
      ...segment(members),
      routers: names(members),
      priority,
      ...dice.maybe(0.2, { networkType: 'point-to-multipoint' }),
    };
  });
  const segments = [...links, ...lans];
  const areas = [...new Set(segments.map(({ area }) => area))].map((id) => ({
    id,
    type: id === 0 ? 'normal' : dice.pick(AREA_TYPES),
    defaultCost: dice.pick([1, 7]),
    ranges: dice.chance(0.4)
      ? [{ prefix: `172.${16 + id}.0.0/${dice.pick([16, 22])}`, advertise: dice.chance(0.8) }]
      : [],
  }));
  const virtualLinks = areas
    .filter(({ id, type }) => id !== 0 && type === 'normal' && dice.chance(0.6))
    .map(({ id }) => {
      const members = new Set(
        segments.filter(({ area }) => area === id).flatMap((each) => each.ends ?? each.routers),
      );
      return { ends: dice.sample([...members], 2), area: id };
    });
  return { routers: names(routers), links, lans, areas, virtualLinks };
}

function drawAttributes(dice, { links, lans }) {
  const forwardingAddress = dice
    .pick([...links, ...lans])
    .subnet.replace('0/24', dice.pick(['1', '2', '99']));
  return {
    metric: dice.pick([1, 20, 20]),
    metricType: dice.pick([1, 2]),
    ...dice.maybe(0.2, { forwardingAddress }),
  };
}

function drawEvent(dice, topology) {
  const some = (items) => dice.sample(items, dice.between(1, Math.min(items.length, 2)));
  const links = some([...topology.links, ...topology.lans].map(({ name }) => name));
  const routers = some(topology.routers);
  const [first] = topology.links;
  const spell = { for: `${dice.pick([50, 900, 3000, 9000, 20_000])}ms` };
  // Some faults stay, so that the routes are also checked on what is left of the network.
  const mostly = dice.maybe(0.8, spell);
  const flapping = { period: dice.pick(['400ms', '2s', '7s']), times: dice.between(2, 4) };
  const percent = () => dice.pick(['0%', '10%', '40%']);
  const noise = {
    loss: percent(),
    duplicate: percent(),
    reorder: percent(),
    corrupt: dice.pick(['0%', '5%']),
  };
  const event = dice.pick([
    {
      type: 'link-change',
      links: 'all',
      ...noise,
      delay: '30ms',
      jitter: dice.pick(['0s', '25ms']),
      for: '25s',
    },
    { type: 'link-change', links, ...noise, delay: '200ms', ...spell },
    { type: 'link-change', links, cost: dice.pick([1, 30]), ...mostly },
    { type: 'link-change', links, priority: dice.pick([0, 9]), ...mostly },
    { type: 'link-change', links, ospf: dice.pick(LINK_CHANGES), ...mostly },
    {
      type: 'link-change',
      links: [first.name],
      from: first.ends[0],
      ospf: dice.pick(LINK_CHANGES),
      ...spell,
    },
    { type: 'link-up', links: 'all' },
    { type: 'router-up', routers },
    { type: 'router-change', routers, ospf: NOT_OPAQUE, ...mostly },
    { type: 'router-change', routers, cpu: 0.05, ...mostly },
    { type: 'router-change', routers, profile: dice.pick(['rfc4222', 'congestion-control']), ...mostly },
    { type: 'withdraw-externals', routers, ...dice.maybe(0.5, spell) },
    // It is refused if every router is down.
    { at: '0s', type: 'lsa-storm', count: dice.pick([2, 30]) },
    { type: 'link-down', links, silent: dice.chance(0.5), ...mostly },
    { type: 'link-down', links: [first.name], from: first.ends[0], ...mostly },
    { type: 'router-down', routers, ...mostly },
    { type: 'router-down', routers, ...spell },
    { type: 'flap', links, silent: dice.chance(0.3), ...flapping },
    { type: 'flap', routers, ...flapping },
    { type: 'flap', routers, prefixes: some(EXTERNALS), ...flapping },
    {
      type: 'inject-externals',
      routers,
      prefixes: some(EXTERNALS),
      ...drawAttributes(dice, topology),
      ...dice.maybe(0.4, spell),
    },
    { type: 'inject-externals', routers, count: dice.pick([3, 120]), ...dice.maybe(0.5, spell) },
    { type: 'partition', routers: [routers[0]], silent: dice.chance(0.5), ...mostly },
    { type: 'database-loss', routers },
    { type: 'router-id-change', routers, ...dice.maybe(0.3, spell) },
    { type: 'refresh', routers, window: '2s' },
    { type: 'rolling-restart', routers, interval: '6s', downtime: '2s', graceful: dice.chance(0.7) },
  ]);
  return { at: `${dice.below(20_000)}ms`, ...event };
}

const drawBfd = (dice) => ({
  interval: dice.pick(['300ms', '1s']),
  multiplier: dice.pick([2, 3, 5]),
  offloaded: dice.chance(0.5),
});

const drawChange = (dice, { routers }, settings) => ({
  at: `${dice.below(20_000)}ms`,
  type: 'router-change',
  routers: dice.sample(routers, dice.between(1, routers.length)),
  ...dice.maybe(0.5, { for: dice.pick(['200ms', '9s']) }),
  ...settings,
});

/** What operators do, from dice of its own. */
function drawRemedy(dice, topology) {
  const databaseLimit = {
    lsas: dice.pick([2, 8, 40]),
    after: '2s',
    ignoreTime: '5s',
    ignoreCount: dice.below(2),
  };
  const redistributionLimit = dice.pick([null, 0, 1, 40]);
  const routers = dice.sample(topology.routers, dice.between(1, 2));
  const remedy = dice.pick([
    { type: 'drain' },
    { ospf: { redistributionLimit } },
    { ospf: { databaseLimit } },
  ]);
  return drawChange(dice, topology, { routers, ...remedy });
}

/** The ends of a virtual link need addresses in its transit area. */
function withUnnumbered(dice, { links, virtualLinks }) {
  const share = dice.pick([0, 0, 0.4, 1]);
  const mayBe = ({ networkType, area, ends }) =>
    !networkType &&
    !virtualLinks.some((each) => each.area === area && ends.some((end) => each.ends.includes(end)));
  return links.map(({ subnet, ...link }) =>
    mayBe(link) && dice.chance(share) ? { ...link, unnumbered: true } : { ...link, subnet },
  );
}

export function drawScenario(seed) {
  const dice = new Dice(seed, 'scenario');
  const topology = drawTopology(dice);
  const events = dice.times(1, 6, () => drawEvent(dice, topology));
  const remedies = new Dice(seed, 'remedies');
  if (remedies.chance(0.4)) events.push(drawRemedy(remedies, topology));
  const switches = new Dice(seed, 'switches');
  const mixed = switches.chance(0.6);
  const routers = topology.routers.map((name) => ({
    name,
    ...dice.maybe(0.3, { externals: [{ prefix: dice.pick(EXTERNALS), ...drawAttributes(dice, topology) }] }),
    ...dice.maybe(0.2, { prefixes: ['203.0.113.0/24'] }),
    ...remedies.maybe(0.05, { drained: true }),
    ...dice.maybe(0.15, { processing: '2003' }),
    ...(mixed && { ospf: drawSwitches(switches) }),
  }));
  const bfd = new Dice(seed, 'bfd');
  const timers = { helloInterval: '2s', deadInterval: '8s', ...bfd.maybe(0.25, { bfd: drawBfd(bfd) }) };
  for (const router of timers.bfd ? routers : [])
    if (bfd.chance(0.3)) router.ospf = { ...router.ospf, bfd: bfd.chance(0.7) && drawBfd(bfd) };
  if (bfd.chance(0.15))
    events.push(drawChange(bfd, topology, { ospf: { bfd: bfd.chance(0.7) && drawBfd(bfd) } }));
  return {
    name: `property-${seed}`,
    seed,
    runtime: 'sim',
    topology: { ...topology, routers, links: withUnnumbered(new Dice(seed, 'unnumbered'), topology) },
    defaults: { router: { ospf: timers } },
    events,
    timeout: '15m',
    sampleInterval: '2s',
    expect: { converged: true },
  };
}
