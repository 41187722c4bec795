/**
 * Outage and lost traffic worked out the slow way, by the rules of docs/traffic.md and with none of the observer's code: from the
 * routers' raw reports and the plan, every path from every router is tried anew after every change that
 * touches a prefix.
 */

import { Network } from '../../orchestrator/model/network.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { simulate } from '../support/simulate.js';

const SIZES = Array.from({ length: 33 }, (_, length) => 2 ** (32 - length));
const size = (length) => SIZES[length];
const prefixOf = (address, length) => ({ address: address - (address % size(length)), length });
const nameOf = ({ address, length }) => `${address}/${length}`;
const holds = (outer, inner) =>
  outer.length <= inner.length &&
  inner.address >= outer.address &&
  inner.address < outer.address + size(outer.length);
const longest = (prefixes) => prefixes.reduce((a, b) => (b.length > (a?.length ?? -1) ? b : a), undefined);
const expand = (range) =>
  Array.from({ length: range.count }, (_, index) => ({
    ...range,
    address: range.address + index * size(range.length),
  }));
/** 10.128.0.0/10, 10.192.0.0/11 and 100.64.0.0/10. */
const MADE_UP = [prefixOf(0x0a800000, 10), prefixOf(0x0ac00000, 11), prefixOf(0x64400000, 10)];

const EVERYTHING = { address: 0, length: 0 };

class World {
  constructor(plan) {
    this.network = new Network(plan);
    this.routers = plan.routers.map((_, router) => router);
    this.tables = plan.routers.map(() => new Map());
    this.own = this.routers.map((router) => this.ownOf(router));
    this.restarting = new Set();
  }

  ownOf(router) {
    const { stubs, externals, interfaces } = this.network.routers[router].config;
    const attached = interfaces
      .filter(({ unnumbered }, index) => !unnumbered && this.network.endsOf(router)[index].carrier)
      .map(({ address, prefixLength, type }) =>
        prefixOf(address, type === 'point-to-multipoint' ? 32 : prefixLength),
      );
    return [...[...stubs, ...externals].flatMap(expand), ...attached];
  }

  act(action) {
    this.network.apply(action);
    if (action.command?.type === 'prepare-restart') this.restarting.add(action.router);
    if (action.type === 'start') this.restarting.delete(action.router);
    this.own = this.routers.map((router) => this.ownOf(router));
  }

  forwards = (router) =>
    this.network.routers[router].up || (this.restarting.has(router) && this.tables[router].size > 0);
  sends = ({ carrier, impairment }) => carrier && !impairment.blocked && impairment.loss < 1;
  has = (router, prefix) =>
    this.own[router].some(({ address, length }) => address === prefix.address && length === prefix.length);

  /** Where the router sends packets for the target: `{ kept }`, `{ lost }`, `{ gateway }` or `{ router }` for each way. */
  ways(router, target, prefix) {
    if (!this.forwards(router)) return [{ lost: true }];
    const { interfaces, stubs } = this.network.routers[router].config;
    const ends = this.network.endsOf(router);
    const hasCarrier = (hop) => ends[hop.interface].carrier;
    const isUsable = ({ nextHops }) => nextHops.length === 0 || nextHops.some(hasCarrier);
    const route = longest(
      [...this.tables[router].values()].filter((each) => holds(each, target) && isUsable(each)),
    );
    const gateway = prefix.gateways.find(
      (address) =>
        interfaces.some((each, index) => each.address === address && ends[index].carrier) ||
        stubs.flatMap(expand).some((stub) => holds(stub, { address, length: 32 })),
    );
    if (gateway && !(route?.length > prefix.length)) return [{ gateway }];
    const kept = longest(this.own[router].filter((each) => holds(each, target)));
    if (kept && !(route?.length > kept.length)) return [{ kept }];
    if (!route?.nextHops.length) return [{ lost: true }];
    return route.nextHops.filter(hasCarrier).map((hop) => this.cross(ends[hop.interface], hop.address));
  }

  interfaceAt = (end) => this.network.routers[end.router].config.interfaces[end.interface];

  endWith = (near, address) =>
    this.network.links
      .find((link) => link.ends.includes(near))
      ?.ends.find((end) => this.interfaceAt(end).address === address);

  cross(near, address) {
    const far = this.endWith(near, address);
    if (!near || !this.sends(near) || address === 0 || far?.carrier === false) return { lost: true };
    return far ? { router: far.router, near } : { gateway: address, near };
  }

  /** Onto an attached subnet, if the address is that of another router there. */
  lastHop(router, address) {
    const near = this.network.endsOf(router).find((end) => {
      const far = this.endWith(end, address);
      return (
        far &&
        far !== end &&
        this.interfaceAt(far).type !== 'point-to-multipoint' &&
        !this.interfaceAt(far).unnumbered
      );
    });
    return near && this.cross(near, address);
  }

  arrives(router, target, prefix, path = []) {
    if (path.includes(router)) return false;
    return this.ways(router, target, prefix).every((way) => {
      if (way.kept) return prefix.routers.includes(router) && this.has(router, prefix);
      if (way.gateway) return prefix.gateways.includes(way.gateway);
      return !way.lost && this.arrives(way.router, target, prefix, [...path, router]);
    });
  }

  isolated() {
    const pieces = this.routers.filter(this.forwards).map((first) => {
      const piece = new Set([first]);
      for (const router of piece) {
        for (const { ends } of this.network.links) {
          const working = ends.filter((end) => this.sends(end) && this.forwards(end.router));
          if (working.some((end) => end.router === router)) for (const end of working) piece.add(end.router);
        }
      }
      return [...piece].filter((router) => this.network.routers[router].up).length;
    });
    return this.network.routers.filter(({ up }) => up).length - Math.max(0, ...pieces);
  }
}

/** The prefixes of time zero, each with the longer ones within it that any action brings. */
function prefixesOf(plan, world) {
  const prefixes = new Map();
  world.own.forEach((own, router) => {
    for (const each of own) {
      const { address, length, forwardingAddress } = each;
      const prefix = prefixes.get(nameOf(each)) ?? {
        address,
        length,
        routers: [],
        gateways: [],
        parts: new Map(),
      };
      prefixes.set(nameOf(each), prefix);
      prefix.routers.push(router);
      if (forwardingAddress) prefix.gateways.push(forwardingAddress);
    }
  });
  const future = new World(plan);
  for (const { action } of plan.actions) {
    future.act(action);
    for (const later of future.own.flat()) {
      const around = longest([...prefixes.values()].filter((each) => holds(each, later)));
      const isMadeUp =
        later.length === 32 && MADE_UP.some((block) => holds(block, later) && around && holds(around, block));
      if (around && around.length < later.length && !isMadeUp) around.parts.set(nameOf(later), later);
    }
  }
  return [...prefixes.values()];
}

/** Runs the scenario. Gives the run, and every change to the tables and the network in order of time. */
async function record(scenario) {
  const changes = [];
  const alive = new Set();
  /** A router's last job may end after its crash, and its routes go only then. */
  const latestMs = [];
  const add = (router, change) => {
    latestMs[router] = Math.max(latestMs[router] ?? 0, change.atMs);
    changes.push({ ...change, atMs: latestMs[router] });
  };
  const note = (router, { untilMs, routes, routeValues, routeColumns: columns, status, routesKept }) => {
    const set = (atMs, address, length, nextHops) =>
      add(router, {
        atMs,
        within: { address, length },
        apply: ({ tables }) =>
          nextHops
            ? tables[router].set(`${address}/${length}`, { address, length, nextHops })
            : tables[router].delete(`${address}/${length}`),
      });
    columns?.prefixes.forEach(({ address, length }, index) => {
      if (columns.costs[index] >= 0)
        set(columns.atMs, address, length, columns.nextHops[columns.hops[index]]);
    });
    for (let row = 0; row < routes.length; row += 4)
      set(routes[row], routes[row + 1], routes[row + 2], routeValues[routes[row + 3]]?.nextHops);
    if (status) alive.add(router);
    else if (alive.delete(router) && !routesKept)
      add(router, { atMs: untilMs, apply: ({ tables }) => tables[router].clear() });
  };
  const start = (plan, options) =>
    simRuntime.start(plan, {
      ...options,
      observe(router, observation) {
        note(router, observation);
        options.observe(router, observation);
      },
    });
  const run = await simulate(scenario, { runtime: { ...simRuntime, start } });
  const { zeroMs } = run.observer;
  for (const { atMs, action } of run.plan.actions)
    changes.push({ atMs: zeroMs + atMs, isAction: true, apply: (world) => world.act(action) });
  return { run, zeroMs, changes: changes.sort((a, b) => a.atMs - b.atMs) };
}

function outageMeter(world, prefixes) {
  const pairs = prefixes.flatMap((prefix) =>
    world.routers.map((router) => ({
      router,
      prefix,
      targets: [prefix, ...prefix.parts.values()].filter((target) => world.arrives(router, target, prefix)),
      excused: new Set(),
      isOut: null,
    })),
  );
  const seconds = world.routers.map(() => 0);
  const judge = ({ router, prefix, targets, excused }) => {
    const isWithdrawn = !prefix.routers.some((each) => world.has(each, prefix));
    const out = targets.filter((target) => {
      if (isWithdrawn) excused.add(target);
      else if (world.arrives(router, target, prefix)) excused.delete(target);
      else return !excused.has(target);
      return false;
    });
    return out.length > 0;
  };
  return {
    seconds,
    forget(within) {
      const touched = new Set(prefixes.filter((prefix) => holds(within, prefix) || holds(prefix, within)));
      for (const pair of pairs) if (touched.has(pair.prefix)) pair.isOut = null;
    },
    pass(ms) {
      for (const pair of pairs) if ((pair.isOut ??= judge(pair))) seconds[pair.router] += ms / 1000;
    },
  };
}

function trafficMeter(world, prefixes, flows) {
  const targetOf = (to) => {
    if (to.router !== undefined) {
      const { address } = world.network.routers[to.router].config.stubs[0];
      return {
        address,
        length: 32,
        prefix: { length: 32, gateways: [] },
        endsAt: (router) => router === to.router,
      };
    }
    const target = { address: to.address, length: 32 };
    const prefix = longest(prefixes.filter((each) => holds(each, target))) ?? {
      length: 0,
      routers: [],
      gateways: [],
    };
    const owners = prefix.routers.filter((router) => world.has(router, prefix));
    const endsAt = (router, kept) =>
      owners.length > 0 ? owners.includes(router) : kept.length >= prefix.length;
    return { ...target, prefix, endsAt };
  };
  /** The share that arrives, and the share that would if the links lost nothing. */
  const shares = (router, target, path) => {
    if (path.includes(router)) return [0, 0];
    const ways = world.ways(router, target, target.prefix).map((way) => {
      const arrives = way.kept
        ? target.endsAt(router, way.kept)
        : target.prefix.gateways.includes(way.gateway);
      const step = (arrives && !way.near && world.lastHop(router, target.address)) || way;
      const pass = step.near ? (1 - step.near.impairment.loss) * (1 - step.near.impairment.corrupt) : 1;
      if (step.router === undefined) return arrives && !step.lost ? [pass, 1] : [0, 0];
      const [share, routed] = shares(step.router, target, [...path, router]);
      return [pass * share, routed];
    });
    return [0, 1].map((index) => ways.reduce((sum, way) => sum + way[index], 0) / ways.length);
  };
  const results = flows.map(({ from, to }) => ({
    pairs: (to.routers?.map((router) => ({ router })) ?? [to]).flatMap((each) =>
      from.filter((sender) => sender !== each.router).map((sender) => ({ sender, to: each, brokenMs: 0 })),
    ),
    lostBytes: 0,
    longestSeconds: 0,
  }));
  let isStale = true;
  return {
    results,
    forget(within) {
      isStale ||= results.some(({ pairs }) => pairs.some(({ target }) => holds(within, target)));
    },
    pass(ms) {
      results.forEach((result, flow) => {
        for (const pair of result.pairs) {
          if (isStale) pair.shares = shares(pair.sender, (pair.target = targetOf(pair.to)), []);
          result.lostBytes +=
            ((1 - pair.shares[0]) * ms * flows[flow].bitsPerSecond) / 8000 / result.pairs.length;
          pair.brokenMs = pair.shares[1] < 1 ? pair.brokenMs + ms : 0;
          result.longestSeconds = Math.max(result.longestSeconds, pair.brokenMs / 1000);
        }
      });
      isStale = false;
    },
  };
}

export async function bruteForce(scenario) {
  const { run, zeroMs, changes } = await record(scenario);
  const endMs = zeroMs + 1000 * run.result.durationSeconds;
  const world = new World(run.plan);
  const isBefore = ({ atMs, isAction }) => atMs <= zeroMs && !isAction;
  for (const change of changes.filter(isBefore)) change.apply(world);
  const prefixes = prefixesOf(run.plan, world);
  const [outage, traffic] = [outageMeter(world, prefixes), trafficMeter(world, prefixes, run.plan.traffic)];
  let [nowMs, peakRoutersIsolated] = [zeroMs, 0];
  for (const { atMs, apply, within = EVERYTHING } of [
    ...changes.filter((each) => !isBefore(each) && each.atMs < endMs),
    { atMs: endMs },
  ]) {
    if (atMs > nowMs) {
      for (const meter of [outage, traffic]) meter.pass(atMs - nowMs);
      peakRoutersIsolated = Math.max(peakRoutersIsolated, world.isolated());
    }
    nowMs = atMs;
    apply?.(world);
    for (const meter of [outage, traffic]) meter.forget(within);
  }
  return { run, outageSeconds: outage.seconds, peakRoutersIsolated, flows: traffic.results };
}
