import type { Interface } from '../adjacency/interface.js';
import { NO_COSTS } from '../costs.js';
import type { CostModel } from '../costs.js';
import type { Counters } from '../host.js';
import { u16, u32 } from '../wire/bytes.js';
import { LINK } from '../wire/lsa-body.js';
import { LSA_HEADER_BYTES, ROUTER_LSA } from '../wire/lsa.js';
import {
  HELLO,
  ITEM_BYTES,
  LIST_AT,
  PACKET_HEADER_BYTES,
  REQUEST,
  UPDATE,
  lsaOffsets,
} from '../wire/packet.js';
import type { Scheduler } from './scheduler.js';

function transitLinks(bytes: Uint8Array, lsaAt: number): number {
  const end = lsaAt + u16(bytes, lsaAt + 18);
  let count = 0;
  for (let at = lsaAt + LSA_HEADER_BYTES + 4; at + 12 <= end; at += 12 + 4 * bytes[at + 9]) {
    if (bytes[at + 8] !== LINK.stub) count++;
  }
  return count;
}

/** Charges the cost model to the router's clock. */
export class Meter {
  costs: CostModel = NO_COSTS;
  modelled = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly counters: Counters,
  ) {}

  use(costs: CostModel): void {
    this.costs = costs;
    this.modelled = Object.values(costs).some((cost) => cost > 0);
  }

  charge(costMs: number): void {
    this.scheduler.nowMs += costMs;
    this.counters.busyMs += costMs;
  }

  /** A well-framed packet, sent or received. */
  chargePacket(iface: Interface, bytes: Uint8Array): void {
    if (!this.modelled) return;
    const { packetMs, lsaMs, routerLsaLinkMs, ackShare } = this.costs;
    const type = bytes[1];
    let costMs = packetMs;
    if (type === UPDATE) {
      costMs += lsaMs * u32(bytes, PACKET_HEADER_BYTES);
      for (const at of routerLsaLinkMs > 0 ? lsaOffsets(bytes) : []) {
        if (bytes[at + 3] === ROUTER_LSA) costMs += routerLsaLinkMs * transitLinks(bytes, at);
      }
    } else if (type !== HELLO) {
      const named = (u16(bytes, 2) - LIST_AT[type]) / ITEM_BYTES[type];
      const links = routerLsaLinkMs > 0 ? this.linksNamed(iface, bytes) : 0;
      costMs += ackShare * (lsaMs * named + routerLsaLinkMs * links);
    }
    this.charge(costMs);
  }

  /** A header doesn't say how many links its LSA has, so the database's copy stands in. */
  private linksNamed(iface: Interface, bytes: Uint8Array): number {
    const type = bytes[1];
    let links = 0;
    for (let at: number = LIST_AT[type]; at < u16(bytes, 2); at += ITEM_BYTES[type]) {
      const lsaType = type === REQUEST ? u32(bytes, at) : bytes[at + 3];
      const id = u32(bytes, at + 4);
      const lsa = lsaType === ROUTER_LSA && iface.area.store.lsas.get(ROUTER_LSA, id, id);
      if (lsa) links += transitLinks(lsa.data, lsa.at);
    }
    return links;
  }
}
