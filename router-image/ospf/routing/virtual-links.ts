import type { Area } from '../area.js';
import type { Core } from '../core.js';

const MAX_COST = 0xffff;

/** RFC 2328 §15, and §16.1 step 4: the transit area's tree says whether they are up, at what cost and address. */
export function reviewVirtualLinks(core: Core, transit: Area): void {
  for (const iface of core.interfaces) {
    const { virtual } = iface;
    if (virtual?.transitArea !== transit.id) continue;
    const peer = transit.graph.routers.get(virtual.peerId | 0);
    const back = peer?.edges.find(({ to }) =>
      to.edges.some((edge) => edge.to === peer && to.distance + edge.cost === peer.distance),
    );
    if (!peer?.hops || !back || peer.distance > MAX_COST) {
      iface.setCarrier(false);
      continue;
    }
    const { hops } = peer.hops;
    const { address } = core.interfaces[hops[0].interface];
    if (hops !== virtual.hops || peer.distance !== iface.cost) core.roles.linksChanged(iface.area);
    Object.assign(virtual, { hops, through: hops[0].interface, peerAddress: back.data });
    iface.address = address;
    iface.cost = peer.distance;
    iface.setCarrier(true);
  }
}
