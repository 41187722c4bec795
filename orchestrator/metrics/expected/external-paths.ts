import type { Advert, Block } from './adverts.js';
import { isPreferredPath } from './internal-table.js';
import type { InternalTable } from './internal-table.js';
import type { ExpectedRoute, InternalRoute } from './route.js';
import { areaTypeOf } from '../../model/wiring.js';

export interface ExternalChoice {
  route: ExpectedRoute;
  /** Those that gave the route its next hops. */
  adverts: Advert[];
}

type InternalPaths = Pick<
  InternalTable,
  'topology' | 'router' | 'boundaryPath' | 'intraAreaPath' | 'longestMatch'
>;

/** One router's choice among external adverts (RFC 2328 §16.4, as RFC 3101 §2.5 extends it). */
export class ExternalPaths {
  private readonly boundaryPaths = new Map<number, InternalRoute | null>();

  constructor(private readonly table: InternalPaths) {}

  choose(block: Block): ExternalChoice | null {
    let best: (ExternalChoice & { rank: number[] }) | null = null;
    for (const advert of block.adverts) {
      const path = this.pathFor(advert);
      if (!path) continue;
      const route: ExpectedRoute =
        advert.metricType === 1
          ? { type: 'external-1', cost: path.cost + advert.metric, type2Cost: 0, hops: path.hops }
          : { type: 'external-2', cost: path.cost, type2Cost: advert.metric, hops: path.hops };
      // Step 6, (b) to (d).
      const rank = [advert.metricType, route.type2Cost, isPreferredPath(path) ? 0 : 1, route.cost];
      const order: number = best?.rank.reduce((found, held, index) => found || rank[index] - held, 0) ?? -1;
      if (order < 0) {
        best = { route, adverts: [advert], rank };
      } else if (best && order === 0) {
        best.route = { ...route, hops: this.table.topology.hopSets.union(best.route.hops, route.hops) };
        best.adverts.push(advert);
      }
    }
    return best;
  }

  /** Steps 2 and 3. */
  private pathFor({
    router: boundary,
    nssa,
    length,
    propagate,
    forwardingAddress,
  }: Advert): InternalRoute | null {
    const { table } = this;
    const { topology, router } = table;
    const { config } = topology.network.routers[router];
    if (boundary === router) return null;
    if (nssa !== null && length === 0 && topology.isBorder(router)) {
      if (!propagate || areaTypeOf(config, nssa) === 'totally-nssa') return null;
    }
    const toBoundary = nssa === null ? this.boundaryPath(boundary) : table.intraAreaPath(boundary, nssa);
    if (!toBoundary || forwardingAddress === 0) return toBoundary;

    const path = table.longestMatch(forwardingAddress);
    const isOwn = config.interfaces.some(({ address }) => address === forwardingAddress);
    if (!path || isOwn || path.hops.hops.length === 0) return null;
    const usable =
      nssa === null
        ? path.areas.some((area) => topology.isNormal(router, area))
        : path.type === 'intra-area' && path.areas.includes(nssa);
    return usable ? { ...path, hops: topology.hopSets.through(path.hops, forwardingAddress) } : null;
  }

  private boundaryPath(boundary: number): InternalRoute | null {
    if (!this.boundaryPaths.has(boundary))
      this.boundaryPaths.set(boundary, this.table.boundaryPath(boundary));
    return this.boundaryPaths.get(boundary) ?? null;
  }
}
