/** Brings a vertex up to date with its LSA. */

import { lengthOf } from '../address.js';
import { ownFlags, ownLinks } from '../origination/router-lsa.js';
import type { OwnLink, RouterLsaContext } from '../origination/router-lsa.js';
import { LINK, decodeNetworkBody, decodeRouterBody } from '../wire/lsa-body.js';
import type { RouterLink } from '../wire/lsa-body.js';
import { ROUTER_LSA } from '../wire/lsa.js';
import { INTERNAL } from './destinations.js';
import { Leaf, RootLeaf } from './graph.js';
import type { Edge, Vertex } from './graph.js';
import type { TablesContext } from './tables.js';

export type TopologyContext = TablesContext & RouterLsaContext;

interface Description {
  flags: number;
  links: (RouterLink | OwnLink)[];
}

/** A network is described as a router would be: a link to each of its routers, and itself as a stub. */
function describe(context: TopologyContext, { graph: { area }, id, networkLsas }: Vertex): Description {
  if (networkLsas) {
    const lsa = networkLsas.toSorted((a, b) => a.age(context.nowMs) - b.age(context.nowMs)).at(0);
    if (!lsa) return { flags: 0, links: [] };
    const { mask, routers } = decodeNetworkBody(lsa.data, lsa.at);
    const links = routers.map((router) => ({ type: LINK.pointToPoint, id: router, data: 0, metric: 0 }));
    return { flags: 0, links: [...links, { type: LINK.stub, id, data: mask, metric: 0 }] };
  }
  // The router's own LSA may be MinLSInterval behind, and must not keep a dead link in use that long.
  if (id === context.routerId) return { flags: ownFlags(context, area), links: ownLinks(context, area) };
  const lsa = area.store.lsas.get(ROUTER_LSA, id, id);
  return lsa && !lsa.flushed ? decodeRouterBody(lsa.data, lsa.at) : { flags: 0, links: [] };
}

export function dropLeaves(context: TopologyContext, leaves: Iterable<Leaf>): void {
  for (const leaf of leaves) {
    leaf.destination.delete(leaf);
    context.tables.destinations.mark(leaf.destination, INTERNAL);
  }
}

export function reload(context: TopologyContext, vertex: Vertex): void {
  const { destinations, hopSets } = context.tables;
  const { graph } = vertex;
  const { flags, links } = describe(context, vertex);
  const edges: Edge[] = [];
  const leaves: Leaf[] = [];
  const before = new Map(vertex.leaves.map((leaf) => [leaf.destination, leaf]));
  const gone = new Set(vertex.leaves);
  for (const link of links) {
    const hops = 'hops' in link ? hopSets.of(link.hops) : null;
    if (link.type === LINK.stub) {
      const destination = destinations.at(link.id, lengthOf(link.data));
      let leaf = before.get(destination);
      if (!leaf || leaf.cost !== link.metric || (hops && leaf.hops !== hops) || !gone.delete(leaf)) {
        leaf = hops
          ? new RootLeaf(vertex, destination, link.metric, hops)
          : new Leaf(vertex, destination, link.metric);
        destination.add(leaf);
        destinations.mark(destination, INTERNAL);
      }
      leaves.push(leaf);
    } else if (link.type >= LINK.pointToPoint && link.type <= LINK.virtual) {
      const to = link.type === LINK.transit ? graph.network(link.id) : graph.router(link.id);
      edges.push({ to, cost: link.metric, data: hops?.serial ?? link.data });
    }
  }
  dropLeaves(context, gone);
  vertex.edges = edges;
  // A copy has no spare capacity.
  vertex.leaves = leaves.slice();
  vertex.flags = flags;
  if (flags !== 0) graph.flagged.add(vertex);
  else graph.flagged.delete(vertex);
}
