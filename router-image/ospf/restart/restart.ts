import { networkOf, prefixKey } from '../address.js';
import type { Interface } from '../adjacency/interface.js';
import type { Lsa } from '../database/store.js';
import type { InterfaceView } from '../hooks.js';
import type { Route } from '../host.js';
import type { Externals } from '../origination/externals.js';
import { WHY } from '../origination/originator.js';
import type { Originator } from '../origination/originator.js';
import type { Routing } from '../routing/routing.js';
import type { RoutingTables } from '../routing/tables.js';
import { decodeNetworkBody, decodeRouterBody } from '../wire/lsa-body.js';
import { LINK_OPAQUE_LSA, NETWORK_LSA, ROUTER_LSA } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';
import { GRACE_ID, encodeGrace } from './grace-lsa.js';
import { restoreLsas, saveLsas } from './saved-lsas.js';
import type { SavedLsasContext, SavedScope } from './saved-lsas.js';

/** What outlives a stop. A host keeps it for the next router, on the same clock, and reads only `graceful`. */
export interface SavedState {
  /** The kernel's routes are to stay. */
  graceful: boolean;
  atMs: number;
  routerId: number;
  graceEndsAtMs: number;
  scopes: SavedScope[];
  interfaces: { designated: number; backup: number; cryptographicSequence: number; adjacent: number[] }[];
  /** By `routeKey`. */
  routes: Map<number, Route>;
}

export interface RestartContext extends SavedLsasContext {
  readonly originator: Pick<Originator, 'touch' | 'touchOwnLsas' | 'resume'>;
  readonly externals: Pick<Externals, 'busy'>;
  readonly routing: Pick<Routing, 'busy' | 'hurry'>;
  readonly tables: Pick<RoutingTables, 'destinations'>;
}

const SETTLING_POLL_MS = 10;

/**
 * `gracefulRestart`, the restarting side (RFC 3623 §2), and the like of it that `outOfBandResync` needs. The router
 * originates nothing until its adjacencies are back, so that the rest of the network goes on using its old LSAs.
 */
export class Restart {
  inProgress = false;
  /** The routes that the kernel still holds. While there are, the host hears of no change. */
  keptRoutes: Map<number, Route> | null = null;
  private graceEndsAtMs = -Infinity;
  private endsAtMs = 0;
  private adjacent: number[][] = [];
  private readonly timer: Timer;
  private readonly lapse: Timer;

  constructor(private readonly context: RestartContext) {
    this.timer = context.scheduler.timer(() => this.review());
    this.lapse = context.scheduler.timer(() => this.touchGraceLsas(WHY.changed));
  }

  /** Whether Hellos carry RFC 4812's restart signal. */
  get signals(): boolean {
    return this.inProgress && !this.keptRoutes;
  }

  prepare(): void {
    const { context } = this;
    if (!context.settings.gracefulRestart || this.inProgress) return;
    this.graceEndsAtMs = context.nowMs + context.settings.gracefulRestart.periodMs;
    this.lapse.at(this.graceEndsAtMs);
    this.touchGraceLsas(WHY.forced);
  }

  graceBody(iface: InterfaceView, id: number): Uint8Array | null {
    const leftMs = this.graceEndsAtMs - this.context.nowMs;
    const isWanted = id === GRACE_ID && leftMs > 0 && iface.state !== 'Down' && iface.settings.opaque;
    return isWanted ? encodeGrace(Math.ceil(leftMs / 1000), iface.address) : null;
  }

  save(nowMs: number): SavedState | null {
    const { context } = this;
    const backups = context.hooks.backup.flatMap((backup) => backup() ?? []);
    const graceful = nowMs < this.graceEndsAtMs;
    if (!graceful && backups.length === 0 && !context.settings.outOfBandResync) return null;
    const isKept = (lsa: Lsa): boolean =>
      lsa.advertisingRouter === context.routerId
        ? graceful && lsa.store.link !== null && lsa.id === GRACE_ID
        : backups.some((keeps) => keeps(lsa));
    const routes = new Map<number, Route>();
    for (const { address, length, path } of graceful ? context.tables.destinations.routes() : []) {
      routes.set(prefixKey(address, length), path.route);
    }
    const interfaces = context.interfaces.all.map(
      ({ designated, backup, cryptographicSequence, neighbors }) => ({
        designated,
        backup,
        cryptographicSequence,
        adjacent: neighbors.filter(({ advertised }) => advertised).map(({ id }) => id),
      }),
    );
    const { graceEndsAtMs } = this;
    const scopes = saveLsas(context, nowMs, isKept);
    return { graceful, atMs: nowMs, routerId: context.routerId, graceEndsAtMs, scopes, interfaces, routes };
  }

  /** Called once the interfaces are up, and before the first job. */
  resume(saved: SavedState): void {
    const { context } = this;
    const awayMs = context.nowMs - saved.atMs;
    const deadMs = Math.max(0, ...context.interfaces.all.map(({ settings }) => settings.deadIntervalMs));
    const isSame = saved.routerId === context.routerId;
    if (isSame) restoreLsas(context, saved.scopes, awayMs);
    saved.interfaces.forEach(({ designated, backup, cryptographicSequence }, index) => {
      const iface = context.interfaces.all.at(index);
      if (!iface) return;
      iface.cryptographicSequence = cryptographicSequence;
      const isRemembered = saved.graceful
        ? context.nowMs < saved.graceEndsAtMs
        : awayMs < iface.settings.deadIntervalMs;
      if (isSame && isRemembered) iface.resumeRoles(designated, backup);
    });
    if (!saved.graceful && !(context.settings.outOfBandResync && isSame && awayMs < deadMs)) return;
    this.inProgress = true;
    this.keptRoutes = saved.graceful ? saved.routes : null;
    this.endsAtMs = !isSame ? context.nowMs : saved.graceful ? saved.graceEndsAtMs : context.nowMs + deadMs;
    this.adjacent = saved.interfaces.map(({ adjacent }) => adjacent);
    this.reviewSoon();
  }

  lookup(address: number): Route | null {
    for (let length = 32; length >= 0; length--) {
      const route = this.keptRoutes?.get(prefixKey(networkOf(address, length), length));
      if (route) return route;
    }
    return null;
  }

  reviewSoon(): void {
    if (this.inProgress) this.timer.within(0);
  }

  /** §2.2(2): a neighbour that no longer lists us is not helping. */
  contentsChanged(lsa: Lsa): void {
    if (!this.inProgress || lsa.type > NETWORK_LSA || lsa.flushed) return;
    const { routerId } = this.context;
    const disowns = ({ index, linkType, designated, virtual }: Interface): boolean => {
      if (!this.adjacent.at(index)?.includes(lsa.advertisingRouter) || virtual) return false;
      if (lsa.type === ROUTER_LSA) {
        return (
          !linkType.electsDr && !decodeRouterBody(lsa.data, lsa.at).links.some(({ id }) => id === routerId)
        );
      }
      return lsa.id === designated && !decodeNetworkBody(lsa.data, lsa.at).routers.includes(routerId);
    };
    if (!lsa.store.area || !this.context.interfaces.in(lsa.store.area).some(disowns)) return;
    this.endsAtMs = this.context.nowMs;
    this.reviewSoon();
  }

  private touchGraceLsas(why: number): void {
    for (const { store } of this.context.interfaces.all)
      this.context.originator.touch(store, LINK_OPAQUE_LSA, GRACE_ID, why);
  }

  private review(): void {
    const { context } = this;
    const isFull = ({ neighbors }: Interface, id?: number): boolean =>
      neighbors.some((neighbor) => neighbor.state === 'Full' && neighbor.id === (id ?? neighbor.id));
    const isBack = (iface: Interface): boolean =>
      (!iface.carrier && !iface.virtual) ||
      (this.adjacent.at(iface.index) ?? []).every((id) => iface.state !== 'Waiting' && isFull(iface, id));
    const isForgotten = (iface: Interface): boolean =>
      isFull(iface) && !iface.area.store.lsas.get(ROUTER_LSA, context.routerId, context.routerId);
    if (context.interfaces.all.every(isBack)) {
      if (context.nowMs < this.endsAtMs && this.keptRoutes) context.count('gracefulRestart:completed');
    } else if (context.nowMs < this.endsAtMs && !context.interfaces.all.some(isForgotten)) {
      return this.timer.at(this.endsAtMs);
    }
    this.endsAtMs = Math.min(this.endsAtMs, context.nowMs);
    context.routing.hurry();
    if (context.routing.busy || context.externals.busy) this.timer.after(SETTLING_POLL_MS);
    else this.finish();
  }

  /** §2.3. */
  private finish(): void {
    const { context, keptRoutes } = this;
    this.inProgress = false;
    context.originator.touchOwnLsas();
    context.originator.resume();
    if (!keptRoutes) return;
    for (const { address, length, path } of context.tables.destinations.routes()) {
      const kept = keptRoutes.get(prefixKey(address, length));
      keptRoutes.delete(prefixKey(address, length));
      if (JSON.stringify(kept) !== JSON.stringify(path.route))
        context.host.route(context.nowMs, address, length, path.route);
    }
    this.dropKeptRoutes();
  }

  dropKeptRoutes(): void {
    const { host, nowMs } = this.context;
    for (const key of this.keptRoutes?.keys() ?? []) host.route(nowMs, Math.floor(key / 64), key % 64, null);
    this.keptRoutes = null;
  }
}
