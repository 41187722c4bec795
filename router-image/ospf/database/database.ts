import type { Interface } from '../adjacency/interface.js';
import type { Area } from '../area.js';
import type { Core } from '../core.js';
import type { LsaChange } from '../host.js';
import { copyBytes, put16, u16 } from '../wire/bytes.js';
import { LSA_HEADER_BYTES, MAX_AGE, ageAt } from '../wire/lsa.js';
import { Arena } from './arena.js';
import { Lsa, MARK, Store } from './store.js';

const KEPT_MARKS =
  MARK.refreshScheduled | MARK.refreshSpread | MARK.leaving | MARK.queued | MARK.retiredAgain;

/** Every change to the link-state database goes through here, and is passed on to all who depend on it. */
export class Database {
  private serials = 0;
  private readonly arena = new Arena();
  readonly stores = new Set<Store>();
  readonly external = this.open(null, null);

  constructor(private readonly core: Core) {}

  get size(): number {
    let size = 0;
    for (const store of this.stores) size += store.lsas.size;
    return size;
  }

  *all(): Generator<Lsa, void> {
    for (const store of this.stores) yield* store.lsas.values();
  }

  open(area: Area | null, link: Interface | null): Store {
    const store = new Store(this.serials++, area, link);
    this.stores.add(store);
    return store;
  }

  close(store: Store): void {
    store.closed = true;
    this.stores.delete(store);
    for (const lsa of store.lsas.values()) this.remove(lsa);
  }

  /** RFC 2328 §13.2. `held` is the instance that it replaces. */
  install(
    store: Store,
    held: Lsa | undefined,
    bytes: Uint8Array,
    at: number,
    change: LsaChange,
    marks: number,
  ): Lsa {
    const { core } = this;
    const length = u16(bytes, at + 18);
    const unchanged =
      held !== undefined &&
      held.flushed === (ageAt(bytes, at) === MAX_AGE) &&
      held.holds(bytes[at + 2], bytes, at + LSA_HEADER_BYTES, length - LSA_HEADER_BYTES);
    const lsa = held ?? new Lsa(store);
    if (held) {
      core.flooder.lists.forget(held);
      if (!unchanged) this.leaving(held);
      if (held.length !== length) this.arena.free(held);
    }
    if (lsa.length !== length) this.arena.allot(lsa, length);
    copyBytes(bytes, at, length, lsa.data, lsa.at);
    if (!held) store.lsas.set(lsa.type, lsa.id, lsa.advertisingRouter, lsa);
    core.meter.charge(core.meter.costs.installMs);
    lsa.installedAtMs = Math.floor(core.nowMs);
    lsa.sentAtMs = -1;
    lsa.marks = (lsa.marks & KEPT_MARKS) | marks | (unchanged ? MARK.unchanged : 0);
    this.report(change, lsa);
    core.aging.watch(lsa);
    if (!unchanged) this.arrived(lsa);
    return lsa;
  }

  /** §14: sets the age to MaxAge, and floods that. */
  flush(lsa: Lsa, change: 'originated' | 'aged'): void {
    const { core } = this;
    core.flooder.lists.forget(lsa);
    this.leaving(lsa);
    put16(lsa.data, lsa.at, MAX_AGE);
    lsa.installedAtMs = Math.floor(core.nowMs);
    lsa.sentAtMs = -1;
    lsa.marks &= KEPT_MARKS;
    if (change === 'originated') core.counters.lsasOriginated++;
    this.report(change, lsa);
    core.aging.watch(lsa);
    this.arrived(lsa);
    core.flooder.flood(lsa, null);
  }

  remove(lsa: Lsa): void {
    const { core } = this;
    core.flooder.lists.forget(lsa);
    this.leaving(lsa);
    this.report('removed', lsa);

    if (lsa.advertisingRouter === core.routerId) core.originator.removed(lsa);
    lsa.store.lsas.delete(lsa.type, lsa.id, lsa.advertisingRouter);
    lsa.marks |= MARK.removed;
    this.arena.free(lsa);
  }

  report(change: LsaChange, lsa: Lsa): void {
    if (!lsa.store.link) this.core.host.lsa(this.core.nowMs, change, lsa);
  }

  private leaving(lsa: Lsa): void {
    if (lsa.flushed) return;
    this.core.routing.withdraw(lsa);
    this.core.reduction.tally(lsa, -1);
    this.core.overflow.tally(lsa, -1);
  }

  private arrived(lsa: Lsa): void {
    const { core } = this;
    if (!lsa.flushed) {
      core.routing.offer(lsa);
      core.reduction.tally(lsa, 1);
      core.overflow.tally(lsa, 1);
    }
    core.helper.contentsChanged(lsa);
    core.restart.contentsChanged(lsa);
  }
}
