import { addressAt, networkOf, type Prefix, type PrefixRange } from '../../router-image/ospf/address.js';
import type { Advert, Block } from './expected/adverts.js';
import type { AreaGraph, Leaf } from './expected/area-graph.js';
import { ExternalPaths } from './expected/external-paths.js';
import { prefixKey, type ExpectedRoute, type InternalRoute } from './expected/route.js';
import type { Topology } from './expected/topology.js';
import type { RouteTables } from './route-tables.js';

interface Asbr {
  /** A stub that it alone has. A router's route to that gives its path to the ASBR. */
  readonly stub: Leaf | undefined;
  readonly blocks: Block[];
}

function* keysOf(ranges: Iterable<PrefixRange>): Generator<number, void> {
  for (const range of ranges)
    for (let turn = 0; turn < range.count; turn++) yield prefixKey(addressAt(range, turn), range.length);
}

/** How often each prefix is a stub. */
function countStubs({ vertices }: AreaGraph): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { leaves } of vertices)
    for (const key of keysOf(leaves)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** The external routes that the routers of a single normal area should have, given that their other routes are right. */
export class ExternalCheck {
  private readonly asbrs = new Map<number, Asbr>();
  private readonly byStub = new Map<number, Asbr>();

  /** The blocks are in order of length and then address. */
  constructor(
    private readonly topology: Topology,
    private readonly graph: AreaGraph,
    private readonly blocks: readonly Block[],
    private readonly tables: RouteTables,
  ) {
    const counts = blocks.length > 0 ? countStubs(graph) : null;
    const isAlone = (leaf: Leaf): boolean => counts?.get(prefixKey(leaf.address, leaf.length)) === 1;
    for (const block of blocks) {
      for (const { router } of block.adverts) {
        const asbr = this.asbrs.get(router) ?? {
          stub: graph.routers.get(router)?.leaves.find(isAlone),
          blocks: [],
        };
        this.asbrs.set(router, asbr);
        asbr.blocks.push(block);
        if (asbr.stub) this.byStub.set(prefixKey(asbr.stub.address, asbr.stub.length), asbr);
      }
    }
  }

  get applies(): boolean {
    const { topology, graph, blocks } = this;
    return (
      blocks.length === 0 ||
      ([...this.asbrs.values()].every(({ stub }) => stub) &&
        [...graph.routers.keys()].every((router) => topology.isNormal(router, graph.id)))
    );
  }

  allKeys(): Iterable<number> {
    return keysOf(this.blocks);
  }

  /** Those that follow a router's route to that prefix. */
  keysBehind(key: number): Iterable<number> {
    return keysOf(this.byStub.get(key)?.blocks ?? []);
  }

  /** Those that may be due to change at any router: their adverts differ from `before`, or have forwarding addresses. */
  *keysInDoubt(before: ExternalCheck): Generator<number, void> {
    yield* keysOf(
      this.blocks.filter(({ adverts }) => adverts.some(({ forwardingAddress }) => forwardingAddress)),
    );
    for (const router of new Set([...this.asbrs.keys(), ...before.asbrs.keys()])) {
      if (this.summaryOf(router) === before.summaryOf(router)) continue;
      for (const { asbrs } of [this, before]) yield* keysOf(asbrs.get(router)?.blocks ?? []);
    }
  }

  /** For a prefix that the router has no internal route to. */
  routeAt(router: number, prefix: Prefix): ExpectedRoute | null {
    const block = this.blockOf(prefix);
    if (!block) return null;
    const { topology } = this;
    const boundaryPath = (asbr: number): InternalRoute | null => {
      const stub = this.asbrs.get(asbr)?.stub;
      const route = stub && this.internalRoute(router, stub);
      return route ? { ...route, cost: route.cost - stub.cost } : null;
    };
    const longestMatch = (address: number): InternalRoute | null => {
      for (let length = 32; length >= 0; length--) {
        const route = this.internalRoute(router, { address: networkOf(address, length), length });
        if (route) return route;
      }
      return null;
    };
    const paths = { topology, router, boundaryPath, intraAreaPath: boundaryPath, longestMatch };
    return new ExternalPaths(paths).choose(block)?.route ?? null;
  }

  private internalRoute(router: number, { address, length }: Prefix): InternalRoute | null {
    const held = this.tables.get(router, address, length);
    return held?.type === 'intra-area' ? { ...held, type: held.type, areas: [this.graph.id] } : null;
  }

  private blockOf({ address, length }: Prefix): Block | null {
    const { blocks } = this;
    let [low, high] = [0, blocks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((blocks[middle].length - length || blocks[middle].address - address) <= 0) low = middle + 1;
      else high = middle;
    }
    const block = low > 0 ? blocks[low - 1] : null;
    return block?.length === length && address < addressAt(block, block.count) ? block : null;
  }

  private summaryOf(router: number): string {
    const { stub, blocks = [] } = this.asbrs.get(router) ?? {};
    const terms = (advert: Advert): number[] =>
      advert.router === router ? [advert.metric, advert.metricType, advert.forwardingAddress] : [];
    const offers = blocks.map(({ address, length, count, adverts }) => [
      address,
      length,
      count,
      adverts.flatMap(terms),
    ]);
    return [stub?.address, stub?.length, stub?.cost, ...offers].join();
  }
}
