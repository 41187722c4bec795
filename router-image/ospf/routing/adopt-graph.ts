/** Gives a router the graph of a whole area at once. All that are given the same set of LSAs share it. */

import type { Prefix } from '../address.js';
import type { RouteColumns } from '../host.js';
import type { LsaSet } from '../pool/lsa-set.js';
import type { StubPrefix } from '../pool/vertex.js';
import { NETWORK_LSA } from '../wire/lsa.js';
import type { Graph } from './graph.js';
import { LinkTable } from './link-table.js';
import { SpfRun } from './spf.js';
import type { TablesContext } from './tables.js';
import { NO_HOPS } from './tree.js';

interface SharedGraph {
  links: LinkTable;
  /** Each stub's place among the prefixes. */
  places: Map<StubPrefix, number>;
  prefixes: Prefix[];
  /** Three numbers for each stub of each vertex: the place, the vertex's index, and the cost. */
  offers: Int32Array;
}

const graphs = new WeakMap<LsaSet, SharedGraph>();

function sharedGraphOf({ pool }: TablesContext, { vertices }: Graph, set: LsaSet): SharedGraph {
  const known = graphs.get(set);
  if (known) return known;
  const links = new LinkTable(vertices);
  for (const { type, id, bytes } of set.lsas) {
    const vertex = vertices.of(id, type === NETWORK_LSA);
    links.set(vertex, pool.linksOf(vertex, bytes, 0));
  }
  const places = new Map<StubPrefix, number>();
  const offers = links.lists.flat().flatMap((vertex) => {
    const { stubs, stubCosts } = links.at(vertex);
    for (const stub of stubs) if (!places.has(stub)) places.set(stub, places.size);
    return stubs.flatMap((stub, index) => [places.get(stub) as number, vertex, stubCosts[index]]);
  });
  const prefixes = [...places.keys()].map(({ key, length }) => ({ address: key >>> 0, length }));
  const made = { links, places, prefixes, offers: Int32Array.from(offers) };
  graphs.set(set, made);
  return made;
}

/** RFC 2328 §16.1, stage 2, for every stub but the root's own. */
function routesOf({ tree, root, hopSets }: Graph, { prefixes, offers }: SharedGraph): RouteColumns {
  const costs = new Int32Array(prefixes.length).fill(-1);
  const hops = new Int32Array(prefixes.length);
  for (let cell = 0; cell < offers.length; cell += 3) {
    const place = offers[cell];
    const vertex = offers[cell + 1];
    const serial = tree.hops[vertex];
    const cost = tree.distances[vertex] + offers[cell + 2];
    if (serial === NO_HOPS || vertex === root.index || (costs[place] >= 0 && cost > costs[place])) continue;
    hops[place] =
      cost === costs[place]
        ? hopSets.union(hopSets.bySerial[hops[place]], hopSets.bySerial[serial]).serial
        : serial;
    costs[place] = cost;
  }
  return { prefixes, costs, hops, nextHops: hopSets.bySerial.map((set) => set.hops) };
}

function firstRoutes({ host, routerId }: TablesContext, graph: Graph, shared: SharedGraph): RouteColumns {
  const known = host.startTrees?.get(routerId);
  if (known) {
    // In this order they get the serials that the tree knows them by.
    for (const hops of known.columns.nextHops) graph.hopSets.of(hops);
    graph.tree = known.tree;
    return known.columns;
  }
  const run = new SpfRun(graph, false);
  while (run.advance());
  graph.tree = run.tree;
  const columns = routesOf(graph, shared);
  host.startTrees?.set(routerId, { tree: run.tree, columns });
  return columns;
}

/** Every prefix that the router has heard of must have a `Destination`, and be marked. The host is told of the others. */
export function adoptGraph(context: TablesContext, graph: Graph, set: LsaSet): void {
  const { tables, host, nowMs, pool } = context;
  const shared = sharedGraphOf(context, graph, set);
  const own = graph.linksOf(graph.root);
  graph.links = shared.links.copy();
  graph.links.set(graph.root, own);
  const columns = firstRoutes(context, graph, shared);
  if (graph.area.isNormal && shared.links.flagged.size > 0)
    tables.asbrPaths.first = { graph, links: shared.links, tree: graph.tree };
  for (const destination of tables.destinations.existing()) {
    destination.stub = pool.stubs.get(destination.key, destination.length) ?? null;
    const place = destination.stub && shared.places.get(destination.stub);
    if (typeof place === 'number') columns.costs[place] = -1;
  }
  for (let place = 0; place < columns.costs.length; place++)
    if (columns.costs[place] >= 0) tables.routeCount++;
  tables.internalChanged = true;
  host.routeColumns?.(nowMs, columns);
}
