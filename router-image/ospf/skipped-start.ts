import type { Interfaces } from './adjacency/interface.js';
import type { Context } from './context.js';
import type { Aging } from './database/aging.js';
import type { Database } from './database/database.js';
import { MARK, type Store } from './database/store.js';
import type { Flooder } from './flooding/flooder.js';
import { AS_SCOPE } from './host.js';
import type { Originator } from './origination/originator.js';
import type { Refresher } from './origination/refresh.js';
import type { LsaSet, SharedLsa } from './pool/lsa-set.js';
import type { DoNotAgeSweep } from './routing/do-not-age.js';
import type { Routing } from './routing/routing.js';
import { copyBytes } from './wire/bytes.js';
import { setLsaAgeField } from './wire/fields.js';
import { EXTERNAL_LSA, isOpaque, NETWORK_LSA, OPTION, readLsaHeader } from './wire/lsa.js';

export interface SkippedStartContext extends Context {
  readonly interfaces: Interfaces;
  readonly database: Pick<Database, 'external' | 'install'>;
  readonly aging: Pick<Aging, 'expectExpiry'>;
  readonly doNotAge: Pick<DoNotAgeSweep, 'watch'>;
  readonly flooder: Flooder;
  readonly mechanisms: { readonly recoveries: number };
  readonly originator: Pick<Originator, 'ownLsas'>;
  readonly refresher: Pick<Refresher, 'hold' | 'backdate' | 'release'>;
  readonly routing: Pick<Routing, 'adopt' | 'mayAdoptExternals' | 'adoptExternals'>;
}

/** A Hello that lists the neighbours comes this soon, so that all adjacencies form at once and not over an interval. */
const SECOND_HELLO_MS = 200;

/** What a Full adjacency would flood, beside its area's own LSAs. */
export interface FloodingPath {
  neighborId: number;
  area: number;
  externals: boolean;
  opaque: boolean;
}

/**
 * A start without flooding. Adjacencies form as ever, but carry no LSAs. The host takes each router's own LSAs, and
 * hands them to all that flooding would have reached, until no router has anything new.
 */
export class SkippedStart {
  /** For each kind of set that can be borrowed, the stores that hold such LSAs of other routers. */
  private filled: Record<'topology' | 'externals' | 'opaque', Set<Store>> | null = null;

  constructor(private readonly context: SkippedStartContext) {}

  /** Before the first job. The interfaces in `floodsOn` flood as usual. */
  begin(floodsOn: readonly number[]): void {
    const { context } = this;
    this.filled = { topology: new Set(), externals: new Set(), opaque: new Set() };
    context.refresher.hold();
    for (const iface of context.interfaces.all) {
      iface.muted = !floodsOn.includes(iface.index);
      iface.spreadHellos();
      iface.shortenWait(SECOND_HELLO_MS + iface.settings.helloIntervalMs);
    }
    const greet = (): void => context.interfaces.all.forEach((iface) => iface.helloSoon());
    context.scheduler.timer(greet).after(SECOND_HELLO_MS);
  }

  end(): void {
    const { context } = this;
    this.filled = null;
    context.refresher.release();
    for (const iface of context.interfaces.all) iface.muted = false;
  }

  /** From its limit on LSAs. Before each, it may have dropped or refused any that it was handed. */
  get recoveries(): number {
    return this.context.mechanisms.recoveries;
  }

  floodingPaths(): FloodingPath[] {
    return this.context.interfaces.all.flatMap((iface) =>
      iface.neighbors
        .filter(({ state }) => state === 'Full')
        .map(({ id, options }) => ({
          neighborId: id,
          area: iface.area.id,
          externals: iface.carries(this.context.database.external),
          opaque: iface.settings.opaque && (options & OPTION.opaque) !== 0,
        })),
    );
  }

  /** The live ones that go beyond a link, as a neighbour would be sent them. */
  ownLsas(): SharedLsa[] {
    const { originator, refresher, nowMs } = this.context;
    const lsas = [...originator.ownLsas()].filter(({ flushed, store }) => !flushed && !store.link);
    return lsas.map((lsa) => {
      const { scope, type, id, advertisingRouter, sequence, checksum, flushed } = lsa;
      const bytes = new Uint8Array(lsa.length);
      refresher.backdate(lsa);
      copyBytes(lsa.data, lsa.at, lsa.length, bytes, 0);
      setLsaAgeField(bytes, 0, lsa.wireAge(nowMs, 1));
      return {
        scope,
        type,
        id,
        advertisingRouter,
        sequence,
        checksum,
        flushed,
        bytes,
        atMs: Math.floor(nowMs),
      };
    });
  }

  /**
   * Each LSA takes the place of whatever instance the router holds. A set has router- and network-LSAs alone, or
   * opaque LSAs alone, or neither.
   */
  adopt(set: LsaSet): void {
    const { areas, database, routing } = this.context;
    const store = set.scope === AS_SCOPE ? database.external : areas.get(set.scope)?.store;
    if (!store || set.lsas.length === 0) return;
    const { type } = set.lsas[0];
    const kind = type <= NETWORK_LSA ? 'topology' : type === EXTERNAL_LSA ? 'externals' : 'opaque';
    const filled = kind !== 'opaque' || isOpaque(type) ? this.filled?.[kind] : undefined;
    const isBorrowed = kind === 'externals' ? routing.mayAdoptExternals : store.area !== null;
    if (isBorrowed && filled && !filled.has(store) && this.mayBorrow()) this.borrow(store, set);
    else for (const lsa of set.lsas) this.install(store, lsa);
    filled?.add(store);
  }

  /** Whether nothing needs to see the LSAs one by one: no other area, no mechanism, and no neighbour. */
  private mayBorrow(): boolean {
    const { areas, hooks, interfaces, host } = this.context;
    return (
      host.routeColumns !== undefined &&
      host.lsaSet !== undefined &&
      areas.size === 1 &&
      hooks.lsaAdded.length + hooks.acceptsLsa.length === 0 &&
      interfaces.all.every(({ muted }) => muted)
    );
  }

  private borrow(store: Store, set: LsaSet): void {
    const { context } = this;
    const isOwn = ({ advertisingRouter }: SharedLsa): boolean => advertisingRouter === context.routerId;
    store.lsas.borrow(set, isOwn);
    context.host.lsaSet?.(context.nowMs, { lsas: set.lsas, except: context.routerId });
    context.aging.expectExpiry(set.firstExpiryMs);
    context.doNotAge.watch({ doesNotAge: set.anyDoesNotAge });
    if (!store.area) context.routing.adoptExternals(set);
    else if (!isOpaque(set.lsas[0].type)) context.routing.adopt(store.area, set);
  }

  private install(store: Store, { type, id, advertisingRouter, flushed, bytes }: SharedLsa): void {
    const { routerId, hooks, database, flooder } = this.context;
    if (advertisingRouter === routerId) return;
    const held = store.lsas.get(type, id, advertisingRouter);
    const isNew = !held || held.flushed;
    if (isNew && (flushed || !hooks.acceptsLsa.every((accepts) => accepts(readLsaHeader(bytes, 0))))) return;
    flooder.flood(database.install(store, held, bytes, 0, 'installed', MARK.received), null);
  }
}
