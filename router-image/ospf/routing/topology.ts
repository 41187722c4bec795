/** Brings a vertex up to date with its LSA. */

import { lengthOf } from '../address.js';
import type { Lsa } from '../database/store.js';
import { ownFlags, ownLinks, type RouterLsaContext } from '../origination/router-lsa.js';
import { Links, NO_LINKS, type Vertex } from '../pool/vertex.js';
import { LINK } from '../wire/lsa-body.js';
import { NETWORK_LSA, ROUTER_LSA } from '../wire/lsa.js';
import { INTERNAL } from './destination.js';
import { OwnStub, type Graph } from './graph.js';
import type { TablesContext } from './tables.js';

export type TopologyContext = TablesContext & RouterLsaContext;

/** A network has two LSAs for a while when its router's ID changes, and the younger counts. */
function lsaOf(
  { nowMs }: TopologyContext,
  { area: { store } }: Graph,
  { id, isNetwork, advertisers }: Vertex,
): Lsa | undefined {
  if (!isNetwork) return store.lsas.get(ROUTER_LSA, id, id);
  return advertisers
    .flatMap((advertiser) => store.lsas.get(NETWORK_LSA, id, advertiser) ?? [])
    .sort(
      (a, b) =>
        a.age(nowMs) - b.age(nowMs) ||
        b.installedAtMs - a.installedAtMs ||
        a.advertisingRouter - b.advertisingRouter,
    )
    .at(0);
}

function dropOwnStubs({ tables }: TopologyContext, stubs: Iterable<OwnStub>): void {
  for (const stub of stubs) {
    stub.destination.delete(stub);
    tables.destinations.mark(stub.destination, INTERNAL);
  }
}

/** The router's own LSA may be MinLSInterval behind, and must not keep a dead link in use that long. */
function reloadRoot(context: TopologyContext, graph: Graph): void {
  const { destinations, hopSets } = context.tables;
  const edges: number[] = [];
  const stubs: OwnStub[] = [];
  const before = new Map(graph.ownStubs.map((stub) => [stub.destination, stub]));
  const gone = new Set(graph.ownStubs);
  for (const { type, id, data, metric, hops: ways } of ownLinks(context, graph.area)) {
    const hops = hopSets.of(ways);
    if (type !== LINK.stub) {
      edges.push(graph.vertices.of(id, type === LINK.transit).index, metric, hops.serial);
      continue;
    }
    const destination = destinations.at(id, lengthOf(data));
    let stub = before.get(destination);
    if (!stub || stub.cost !== metric || stub.hops !== hops || !gone.delete(stub)) {
      destination.add((stub = new OwnStub(graph, destination, metric, hops)));
      destinations.mark(destination, INTERNAL);
    }
    stubs.push(stub);
  }
  dropOwnStubs(context, gone);
  graph.ownStubs = stubs;
  graph.links.set(graph.root, new Links(ownFlags(context, graph.area), edges, [], []));
}

/** The stubs that differ are marked first, while their routes still follow from the old links. */
function relink(
  { tables: { destinations } }: TopologyContext,
  graph: Graph,
  vertex: Vertex,
  links: Links,
): void {
  const before = graph.linksOf(vertex);
  for (const [one, other] of [
    [links, before],
    [before, links],
  ]) {
    one.stubs.forEach((stub, index) => {
      if (other.costOf(stub) !== one.stubCosts[index]) destinations.mark(destinations.ofStub(stub), INTERNAL);
    });
  }
  graph.links.set(vertex, links);
}

export function reload(context: TopologyContext, graph: Graph, vertex: Vertex): void {
  if (vertex === graph.root) return reloadRoot(context, graph);
  const lsa = lsaOf(context, graph, vertex);
  relink(
    context,
    graph,
    vertex,
    lsa && !lsa.flushed ? context.pool.linksOf(vertex, lsa.data, lsa.at) : NO_LINKS,
  );
}

/** Takes away every stub of an area. */
export function empty(context: TopologyContext, graph: Graph): void {
  dropOwnStubs(context, graph.ownStubs);
  graph.ownStubs = [];
  for (const vertex of graph.all()) relink(context, graph, vertex, NO_LINKS);
}
