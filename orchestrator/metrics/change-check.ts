import { isSameNeighborhood, neighborhoodOf, ownWays } from './expected/neighborhoods.js';
import type { Neighborhood, Way } from './expected/neighborhoods.js';
import { prefixKey, prefixOfKey } from './expected/route.js';
import type { Topology } from './expected/topology.js';
import { ExternalCheck } from './external-check.js';
import type { GroundTruth } from './ground-truth.js';
import type { RouteTables, TableWatcher } from './route-tables.js';

/** Checking one change costs about as much as working out this many routes afresh. */
const ROUTES_PER_CHANGE = 10;

/** Tables that were found right, and what has changed in them since. */
interface Baseline {
  topology: Topology;
  externals: ExternalCheck;
  /** By router, the keys of prefixes. */
  changes: Map<number, Set<number>>;
  replaced: Set<number>;
  changesLeft: number;
}

/**
 * Shows that tables which were right still are, at the price of what has changed. It applies to one area. There each
 * internal route must be the best of the router's own and its neighbours' routes (Bellman's equation), and with
 * positive costs only the shortest paths satisfy that everywhere. The external routes then follow from those.
 */
export class ChangeCheck implements TableWatcher {
  private baseline: Baseline | null = null;

  constructor(
    private readonly truth: GroundTruth,
    private readonly tables: RouteTables,
  ) {}

  routeChanged(router: number, address: number, length: number): void {
    const { baseline } = this;
    if (!baseline) return;
    const key = prefixKey(address, length);
    if (!baseline.changes.get(router)?.add(key)) baseline.changes.set(router, new Set([key]));
    if (--baseline.changesLeft < 0) this.baseline = null;
  }

  tableReplaced(router: number): void {
    this.baseline?.replaced.add(router);
  }

  /** Every table has just been found right. */
  accept(): void {
    const { truth, tables } = this;
    const changesLeft = tables.sizes.reduce((sum, size) => sum + size, 0) / ROUTES_PER_CHANGE;
    const externals = this.externalsIfItApplies();
    this.baseline = externals
      ? { topology: truth.topology, externals, changes: new Map(), replaced: new Set(), changesLeft }
      : null;
  }

  /** False if a table is wrong, and also where this cannot tell. */
  showsRight(): boolean {
    const { baseline, truth } = this;
    const externals = baseline && this.externalsIfItApplies();
    if (!baseline || !externals) return false;
    const { topology } = truth;
    const inDoubt: number[] = [];
    for (const key of externals.keysInDoubt(baseline.externals))
      if (inDoubt.push(key) * truth.network.routers.length > baseline.changesLeft) return false;
    return truth.network.routers.every(({ up }, router) => {
      if (!up) return true;
      const around = neighborhoodOf(topology, router);
      const sources = [router, ...around.edges.map(({ to }) => to)];
      const isRewired =
        topology !== baseline.topology &&
        !isSameNeighborhood(around, neighborhoodOf(baseline.topology, router));
      const keys =
        isRewired || sources.some((source) => baseline.replaced.has(source))
          ? null
          : new Set(sources.flatMap((source) => [...(baseline.changes.get(source) ?? [])]));
      for (const key of baseline.changes.get(router) ?? [])
        for (const external of externals.keysBehind(key)) keys?.add(external);
      for (const key of inDoubt) keys?.add(key);
      if (keys?.size === 0) return true;
      const own = ownWays(around);
      for (const key of keys ?? this.keysHeldBy(sources, [...own.keys(), ...externals.allKeys()]))
        if (!this.holds(router, around, own.get(key) ?? [], externals, key)) return false;
      return true;
    });
  }

  private externalsIfItApplies(): ExternalCheck | null {
    const { truth } = this;
    const { graphs } = truth.topology;
    const isPositive = ({ router, edges }: { router: number; edges: Way[] }): boolean =>
      router < 0 || edges.every(({ cost }) => cost > 0);
    const [graph] = graphs.values();
    const applies =
      graphs.size === 1 &&
      truth.plan.routers.every((_, router) => truth.reports(router, 'routes')) &&
      graph.vertices.every(isPositive);
    const externals = applies
      ? new ExternalCheck(truth.topology, graph, truth.routes.blocks, this.tables)
      : null;
    return externals?.applies ? externals : null;
  }

  private keysHeldBy(routers: readonly number[], more: Iterable<number>): Set<number> {
    const keys = new Set(more);
    for (const router of new Set(routers))
      this.tables.forEach(router, (address, length) => keys.add(prefixKey(address, length)));
    return keys;
  }

  private holds(
    router: number,
    { edges }: Neighborhood,
    own: readonly Way[],
    externals: ExternalCheck,
    key: number,
  ): boolean {
    const { tables, truth } = this;
    const { address, length } = prefixOfKey(key);
    let [bestCost, bestHops] = [Infinity, truth.hopSets.empty];
    const offer = (cost: number, hops: Way['hops']): void => {
      if (cost > bestCost || cost === Infinity) return;
      bestHops = cost < bestCost ? hops : truth.hopSets.union(bestHops, hops);
      bestCost = cost;
    };
    for (const { cost, hops } of own) offer(cost, hops);
    for (const { to, cost, hops } of edges) {
      const route = tables.get(to, address, length);
      if (route?.type === 'intra-area') offer(cost + route.cost, hops);
    }
    const held = tables.get(router, address, length);
    const right =
      bestCost === Infinity
        ? externals.routeAt(router, { address, length })
        : { type: 'intra-area', cost: bestCost, type2Cost: 0, hops: bestHops };
    if (!held || !right) return held === right;
    return (
      held.type === right.type &&
      held.type2Cost === right.type2Cost &&
      held.cost === right.cost &&
      held.hops === right.hops
    );
  }
}
