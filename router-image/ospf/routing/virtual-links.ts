import type { Area } from '../database/store.js';
import { edgesOf, type Edge } from './graph.js';
import type { TablesContext } from './tables.js';

export interface VirtualLinksContext extends TablesContext {
  readonly links: { changedIn(area: Area): void };
}

const MAX_COST = 0xffff;

/** RFC 2328 §15, and §16.1 step 4: the transit area's tree says whether they are up, at what cost and address. */
export function reviewVirtualLinks(context: VirtualLinksContext, transit: Area): void {
  for (const iface of context.interfaces.all) {
    const { virtual } = iface;
    if (virtual?.transitArea !== transit.id) continue;
    const graph = context.tables.graphOf(transit);
    const peer = graph.reach(virtual.peerId);
    const leadsToPeer = ({ to: from }: Edge): boolean =>
      edgesOf(graph.links.at(from)).some(
        ({ to, cost }) => to === peer?.vertex.index && graph.tree.distanceAt(from) + cost === peer.distance,
      );
    const back = peer && edgesOf(graph.linksOf(peer.vertex)).find(leadsToPeer);
    if (!peer || !back || peer.distance > MAX_COST) {
      iface.setCarrier(false);
      continue;
    }
    const { hops } = peer.hops;
    const { address } = context.interfaces.all[hops[0].interface];
    if (hops !== virtual.hops || peer.distance !== iface.cost) context.links.changedIn(iface.area);
    Object.assign(virtual, { hops, through: hops[0].interface, peerAddress: back.data });
    iface.address = address;
    iface.cost = peer.distance;
    iface.setCarrier(true);
  }
}
