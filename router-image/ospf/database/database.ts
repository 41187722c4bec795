import type { Context } from '../context.js';
import type { InterfaceView } from '../hooks.js';
import type { LsaChange } from '../host.js';
import { copyBytes } from '../wire/bytes.js';
import { lsaAgeField, lsaLength, lsaOptions, lsaType } from '../wire/fields.js';
import { LSA_HEADER_BYTES, MAX_AGE, ageAt, NETWORK_LSA } from '../wire/lsa.js';
import { Arena } from './arena.js';
import { BLANK, Lsa, MARK, Store } from './store.js';
import type { Area } from './store.js';

const KEPT_MARKS =
  MARK.refreshScheduled | MARK.refreshSpread | MARK.leaving | MARK.queued | MARK.retiredAgain | MARK.shared;

/** The parts that depend on the database, by what each is told. */
export interface DatabaseContext extends Context {
  readonly retransmissionLists: { forget(lsa: Lsa): void };
  readonly flooder: { flood(lsa: Lsa, from: null): void };
  readonly aging: { watch(lsa: Lsa): void };
  readonly doNotAge: { watch(lsa: Lsa): void };
  readonly originator: { removed(lsa: Lsa): void };
  readonly routing: { offer(lsa: Lsa): void; withdraw(lsa: Lsa): void };
  readonly helper: { contentsChanged(lsa: Lsa): void };
  readonly restart: { contentsChanged(lsa: Lsa): void };
}

/** Every change to the link-state database goes through here, and is passed on to all who depend on it. */
export class Database {
  private serials = 0;
  private linkLocalLsas = 0;
  private readonly arena = new Arena();
  readonly stores = new Set<Store>();
  readonly external = this.open(null, null);

  constructor(private readonly context: DatabaseContext) {}

  get size(): number {
    let size = this.external.lsas.size + this.linkLocalLsas;
    for (const { store } of this.context.areas.values()) size += store.lsas.size;
    return size;
  }

  *all(): Generator<Lsa, void> {
    for (const store of this.stores) yield* store.lsas.values();
  }

  open(area: Area | null, link: InterfaceView | null): Store {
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
    const { context } = this;
    const length = lsaLength(bytes, at);
    const unchanged =
      held !== undefined &&
      held.flushed === (ageAt(bytes, at) === MAX_AGE) &&
      held.holds(lsaOptions(bytes, at), bytes, at + LSA_HEADER_BYTES, length - LSA_HEADER_BYTES);
    const lsa = held ?? new Lsa(store);
    if (held) {
      context.retransmissionLists.forget(held);
      if (!unchanged) this.leaving(held);
    }
    this.write(lsa, bytes, at);
    if (!held) store.lsas.set(lsa.type, lsa.id, lsa.advertisingRouter, lsa);
    if (!held && store.link) this.linkLocalLsas++;
    context.meter.charge(context.meter.costs.installMs);
    lsa.installedAtMs = Math.floor(context.nowMs);
    lsa.sentAtMs = -1;
    lsa.marks = (lsa.marks & KEPT_MARKS) | marks | (unchanged ? MARK.unchanged : 0);
    this.report(change, lsa);
    context.aging.watch(lsa);
    if (!unchanged) this.arrived(lsa);
    return lsa;
  }

  /** §14: sets the age to MaxAge, and floods that. */
  flush(lsa: Lsa, change: 'originated' | 'aged'): void {
    const { context } = this;
    context.retransmissionLists.forget(lsa);
    this.leaving(lsa);
    lsa.setAge(MAX_AGE);
    lsa.installedAtMs = Math.floor(context.nowMs);
    lsa.sentAtMs = -1;
    lsa.marks &= KEPT_MARKS;
    if (change === 'originated') context.counters.lsasOriginated++;
    this.report(change, lsa);
    context.aging.watch(lsa);
    this.arrived(lsa);
    context.flooder.flood(lsa, null);
  }

  remove(lsa: Lsa): void {
    const { context } = this;
    context.retransmissionLists.forget(lsa);
    this.leaving(lsa);
    this.report('removed', lsa);

    if (lsa.advertisingRouter === context.routerId) context.originator.removed(lsa);
    lsa.store.lsas.delete(lsa.type, lsa.id, lsa.advertisingRouter);
    if (lsa.store.link) this.linkLocalLsas--;
    lsa.marks |= MARK.removed;
    lsa.setAge(0);
    this.release(lsa);
  }

  report(change: LsaChange, lsa: Lsa): void {
    if (!lsa.store.link) this.context.host.lsa(this.context.nowMs, change, lsa);
  }

  private write(lsa: Lsa, bytes: Uint8Array, at: number): void {
    const { area } = lsa.store;
    const length = lsaLength(bytes, at);
    lsa.setAge(lsaAgeField(bytes, at));
    if (area && lsaType(bytes, at) <= NETWORK_LSA) {
      lsa.data = this.context.pool.intern(area.id, bytes, at).bytes;
      lsa.marks |= MARK.shared;
      return;
    }
    if (lsa.length !== length || lsa.is(MARK.shared)) {
      this.release(lsa);
      this.arena.allot(lsa, length);
    }
    copyBytes(bytes, at, length, lsa.data, lsa.at);
  }

  private release(lsa: Lsa): void {
    if (lsa.is(MARK.shared)) lsa.data = BLANK;
    else if (lsa.data !== BLANK) this.arena.free(lsa);
    lsa.marks &= ~MARK.shared;
  }

  private leaving(lsa: Lsa): void {
    if (lsa.flushed) return;
    this.context.routing.withdraw(lsa);
    this.context.doNotAge.watch(lsa);
    for (const hook of this.context.hooks.lsaWithdrawing) hook(lsa);
  }

  private arrived(lsa: Lsa): void {
    const { context } = this;
    if (!lsa.flushed) {
      context.routing.offer(lsa);
      context.doNotAge.watch(lsa);
      for (const hook of context.hooks.lsaAdded) hook(lsa);
    }
    context.helper.contentsChanged(lsa);
    context.restart.contentsChanged(lsa);
  }
}
