import type { Area } from '../database/store.js';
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
    const peer = context.tables.graphOf(transit).routers.get(virtual.peerId | 0);
    const back = peer?.edges.find(({ to }) =>
      to.edges.some((edge) => edge.to === peer && to.distance + edge.cost === peer.distance),
    );
    if (!peer?.hops || !back || peer.distance > MAX_COST) {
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
