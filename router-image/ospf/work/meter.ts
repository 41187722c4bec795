import { NO_COSTS } from '../costs.js';
import type { CostModel } from '../costs.js';
import type { Store } from '../database/store.js';
import type { Counters } from '../host.js';
import { lsaId, lsaType, packetLength, packetType, updateLsaCount } from '../wire/fields.js';
import { countTransitLinks } from '../wire/lsa-body.js';
import { ROUTER_LSA } from '../wire/lsa.js';
import { HELLO, ITEM_BYTES, LIST_AT, UPDATE, lsaOffsets } from '../wire/packet.js';
import type { Scheduler } from './scheduler.js';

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

  /** A well-framed packet, sent or received in that area. */
  chargePacket(area: Store, bytes: Uint8Array): void {
    if (!this.modelled) return;
    const { packetMs, lsaMs, routerLsaLinkMs, ackShare } = this.costs;
    const type = packetType(bytes);
    let costMs = packetMs;
    if (type === UPDATE) {
      costMs += lsaMs * updateLsaCount(bytes);
      for (const at of routerLsaLinkMs > 0 ? lsaOffsets(bytes) : []) {
        if (lsaType(bytes, at) === ROUTER_LSA) costMs += routerLsaLinkMs * countTransitLinks(bytes, at);
      }
    } else if (type !== HELLO) {
      const named = (packetLength(bytes) - LIST_AT[type]) / ITEM_BYTES[type];
      const links = routerLsaLinkMs > 0 ? this.linksNamed(area, bytes) : 0;
      costMs += ackShare * (lsaMs * named + routerLsaLinkMs * links);
    }
    this.charge(costMs);
  }

  /** A header doesn't say how many links its LSA has, so the database's copy stands in. */
  private linksNamed(area: Store, bytes: Uint8Array): number {
    const type = packetType(bytes);
    let links = 0;
    for (let at: number = LIST_AT[type]; at < packetLength(bytes); at += ITEM_BYTES[type]) {
      const id = lsaId(bytes, at);
      const lsa = lsaType(bytes, at) === ROUTER_LSA && area.lsas.get(ROUTER_LSA, id, id);
      if (lsa) links += countTransitLinks(lsa.data, lsa.at);
    }
    return links;
  }
}
