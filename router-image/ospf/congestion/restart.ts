import { networkOf, prefixKey } from '../address.js';
import type { Interface } from '../adjacency/interface.js';
import { FULL } from '../adjacency/states.js';
import type { Core } from '../core.js';
import { WHY } from '../database/originator.js';
import type { Lsa } from '../database/store.js';
import type { Route } from '../host.js';
import { decodeNetworkBody, decodeRouterBody } from '../wire/lsa-body.js';
import { LINK_OPAQUE_LSA, NETWORK_LSA, ROUTER_LSA } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';
import { restoreLsas, saveLsas } from './database-backup.js';
import type { SavedScope } from './database-backup.js';
import { GRACE_ID, encodeGrace } from './grace-lsa.js';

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

  constructor(private readonly core: Core) {
    this.timer = core.scheduler.timer(() => this.review());
    this.lapse = core.scheduler.timer(() => this.touchGraceLsas(WHY.changed));
  }

  /** Whether Hellos carry RFC 4812's restart signal. */
  get signals(): boolean {
    return this.inProgress && !this.keptRoutes;
  }

  prepare(): void {
    const { core } = this;
    if (!core.settings.gracefulRestart || this.inProgress) return;
    this.graceEndsAtMs = core.nowMs + core.settings.gracefulRestart.periodMs;
    this.lapse.at(this.graceEndsAtMs);
    this.touchGraceLsas(WHY.forced);
  }

  graceBody(iface: Interface, id: number): Uint8Array | null {
    const leftMs = this.graceEndsAtMs - this.core.nowMs;
    const isWanted = id === GRACE_ID && leftMs > 0 && iface.state !== 'Down' && iface.settings.opaque;
    return isWanted ? encodeGrace(Math.ceil(leftMs / 1000), iface.address) : null;
  }

  save(nowMs: number): SavedState | null {
    const { core } = this;
    const { databaseBackup, outOfBandResync } = core.settings;
    const graceful = nowMs < this.graceEndsAtMs;
    if (!graceful && !databaseBackup && !outOfBandResync) return null;
    const isKept = ({ advertisingRouter, store, id }: Lsa): boolean =>
      advertisingRouter === core.routerId
        ? graceful && store.link !== null && id === GRACE_ID
        : databaseBackup && !store.link;
    const routes = new Map<number, Route>();
    for (const { address, length, path } of graceful ? core.routing.destinations.all() : []) {
      if (path) routes.set(prefixKey(address, length), path.route);
    }
    const interfaces = core.interfaces.map(({ designated, backup, cryptographicSequence, neighbors }) => ({
      designated,
      backup,
      cryptographicSequence,
      adjacent: neighbors.filter(({ advertised }) => advertised).map(({ id }) => id),
    }));
    const { graceEndsAtMs } = this;
    const scopes = saveLsas(core, nowMs, isKept);
    return { graceful, atMs: nowMs, routerId: core.routerId, graceEndsAtMs, scopes, interfaces, routes };
  }

  /** Called once the interfaces are up, and before the first job. */
  resume(saved: SavedState): void {
    const { core } = this;
    const awayMs = core.nowMs - saved.atMs;
    const deadMs = Math.max(0, ...core.interfaces.map(({ settings }) => settings.deadIntervalMs));
    const isSame = saved.routerId === core.routerId;
    if (isSame) restoreLsas(core, saved.scopes, awayMs);
    saved.interfaces.forEach(({ designated, backup, cryptographicSequence }, index) => {
      const iface = core.interfaces.at(index);
      if (!iface) return;
      iface.cryptographicSequence = cryptographicSequence;
      const isRemembered = saved.graceful
        ? core.nowMs < saved.graceEndsAtMs
        : awayMs < iface.settings.deadIntervalMs;
      if (isSame && isRemembered) iface.resumeRoles(designated, backup);
    });
    if (!saved.graceful && !(core.settings.outOfBandResync && isSame && awayMs < deadMs)) return;
    this.inProgress = true;
    this.keptRoutes = saved.graceful ? saved.routes : null;
    this.endsAtMs = !isSame ? core.nowMs : saved.graceful ? saved.graceEndsAtMs : core.nowMs + deadMs;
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
    const { routerId } = this.core;
    const disowns = ({ index, type, designated, virtual }: Interface): boolean => {
      if (!this.adjacent.at(index)?.includes(lsa.advertisingRouter) || virtual) return false;
      if (lsa.type === ROUTER_LSA) {
        return (
          type !== 'broadcast' && !decodeRouterBody(lsa.data, lsa.at).links.some(({ id }) => id === routerId)
        );
      }
      return lsa.id === designated && !decodeNetworkBody(lsa.data, lsa.at).routers.includes(routerId);
    };
    if (!lsa.store.area?.interfaces.some(disowns)) return;
    this.endsAtMs = this.core.nowMs;
    this.reviewSoon();
  }

  private touchGraceLsas(why: number): void {
    for (const { store } of this.core.interfaces)
      this.core.originator.touch(store, LINK_OPAQUE_LSA, GRACE_ID, why);
  }

  private review(): void {
    const { core } = this;
    const isFull = ({ neighbors }: Interface, id?: number): boolean =>
      neighbors.some((neighbor) => neighbor.state === FULL && neighbor.id === (id ?? neighbor.id));
    const isBack = (iface: Interface): boolean =>
      (!iface.carrier && !iface.virtual) ||
      (this.adjacent.at(iface.index) ?? []).every((id) => iface.state !== 'Waiting' && isFull(iface, id));
    const isForgotten = (iface: Interface): boolean =>
      isFull(iface) && !iface.area.store.lsas.get(ROUTER_LSA, core.routerId, core.routerId);
    if (core.interfaces.every(isBack)) {
      if (core.nowMs < this.endsAtMs && this.keptRoutes) core.count('gracefulRestart:completed');
    } else if (core.nowMs < this.endsAtMs && !core.interfaces.some(isForgotten)) {
      return this.timer.at(this.endsAtMs);
    }
    this.endsAtMs = Math.min(this.endsAtMs, core.nowMs);
    core.routing.hurry();
    if (core.routing.busy || core.externals.busy) this.timer.after(SETTLING_POLL_MS);
    else this.finish();
  }

  /** §2.3. */
  private finish(): void {
    const { core, keptRoutes } = this;
    this.inProgress = false;
    core.touchOwnLsas();
    core.originator.resume();
    if (!keptRoutes) return;
    for (const { address, length, path } of core.routing.destinations.all()) {
      if (!path) continue;
      const kept = keptRoutes.get(prefixKey(address, length));
      keptRoutes.delete(prefixKey(address, length));
      if (JSON.stringify(kept) !== JSON.stringify(path.route))
        core.host.route(core.nowMs, address, length, path.route);
    }
    this.dropKeptRoutes();
  }

  dropKeptRoutes(): void {
    const { host, nowMs } = this.core;
    for (const key of this.keptRoutes?.keys() ?? []) host.route(nowMs, Math.floor(key / 64), key % 64, null);
    this.keptRoutes = null;
  }
}
