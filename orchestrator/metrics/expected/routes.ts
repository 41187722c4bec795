import { addressAt } from '../../../router-image/ospf/address.js';
import { intoBlocks, ownAdverts } from './adverts.js';
import type { Advert, Block } from './adverts.js';
import { ExternalPaths } from './external-paths.js';
import { InternalTable } from './internal-table.js';
import type { Summaries } from './internal-table.js';
import type { IntraAreaRoutes } from './intra-area-routes.js';
import { prefixKey, prefixOfKey } from './route.js';
import type { ExpectedRoute } from './route.js';
import { settleSummaries } from './summaries.js';
import type { Topology } from './topology.js';

export type RouteVisitor = (address: number, length: number, route: ExpectedRoute) => void;

/** The right routing tables for one state of the network. A table is worked out when asked for, and not kept. */
export class ExpectedRoutes {
  readonly summaries: Summaries;
  readonly blocks: Block[];

  constructor(private readonly topology: Topology) {
    const routers = [...topology.attachments.keys()];
    const own = routers.flatMap((router) => ownAdverts(topology, router));
    const translators = routers.filter((router) => this.nssasToTranslate(router).length > 0);
    const boundaries = own.filter(({ nssa }) => nssa === null).map(({ router }) => router);
    this.summaries = settleSummaries(topology, [...new Set([...boundaries, ...translators])]);
    const tables = translators.map((router) => new InternalTable(topology, router, this.summaries));
    const internal = tables.flatMap(({ networks, discards }) => [...networks.keys(), ...discards]);
    this.blocks = intoBlocks(own, [...new Set(internal)].map(prefixOfKey));
    const translations = tables.flatMap((table) => this.translationsBy(table));
    for (const [block, advert] of translations) block.adverts.push(advert);
  }

  /** `takeColumns` is offered most routes at once. If it says that it has dealt with them, they are not visited. */
  forEach(router: number, visit: RouteVisitor, takeColumns?: (routes: IntraAreaRoutes) => boolean): void {
    const table = new InternalTable(this.topology, router, this.summaries);
    if (table.singleArea && !takeColumns?.(table.singleArea)) table.singleArea.forEach(visit);
    for (const [key, route] of table.networks) {
      const { address, length } = prefixOfKey(key);
      visit(address, length, route);
    }
    for (const key of table.discards) {
      const { address, length } = prefixOfKey(key);
      visit(address, length, {
        type: 'inter-area',
        cost: 0,
        type2Cost: 0,
        hops: this.topology.hopSets.discard,
      });
    }
    const externals = new ExternalPaths(table);
    for (const block of this.blocks) {
      const choice = externals.choose(block);
      for (let index = 0; choice && index < block.count; index++) {
        const address = addressAt(block, index);
        if (!table.has(prefixKey(address, block.length))) visit(address, block.length, choice.route);
      }
    }
  }

  /** RFC 3101 §3.1: of the border routers that reach each other over an NSSA, the highest ID translates. */
  private nssasToTranslate(router: number): number[] {
    const { topology } = this;
    const graphs = topology.attachments[router];
    if (!graphs.some(({ id }) => topology.isNormal(router, id))) return [];
    const idOf = (each: number): number => topology.network.routers[each].config.routerId;
    return graphs
      .filter((graph) => {
        if (topology.isNormal(router, graph.id)) return false;
        const { costs } = graph.treeFrom(router);
        return [...graph.routers].every(
          ([other, { index }]) =>
            !topology.isBorder(other) || costs[index] === Infinity || idOf(other) <= idOf(router),
        );
      })
      .map(({ id }) => id);
  }

  /** RFC 3101 §3.2: only the type-7 LSAs that the translator itself uses. */
  private translationsBy(table: InternalTable): [Block, Advert][] {
    const { router } = table;
    const nssas: (number | null)[] = this.nssasToTranslate(router);
    const externals = new ExternalPaths(table);
    const idOf = (advert: Advert): number => this.topology.network.routers[advert.router].config.routerId;
    return this.blocks.flatMap((block): [Block, Advert][] => {
      if (table.has(prefixKey(block.address, block.length))) return [];
      if (block.adverts.some((advert) => advert.router === router && advert.nssa === null)) return [];
      const used = externals.choose(block)?.adverts ?? [];
      const advert = used
        .filter(({ nssa, propagate }) => propagate && nssas.includes(nssa))
        .sort((a, b) => idOf(b) - idOf(a))
        .at(0);
      return advert ? [[block, { ...advert, router, nssa: null, propagate: false }]] : [];
    });
  }
}
