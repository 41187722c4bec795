import type { Area } from '../area.js';
import { BACKBONE } from '../config.js';
import type { Core } from '../core.js';
import type { Lsa, Store } from '../database/store.js';
import { BOUNDARY_LSA, LS_INFINITY, MAX_AGE, OPTION } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';

/**
 * `floodReduction`: RFC 4136. The router's own LSAs carry DoNotAge and are not refreshed, for as long as every LSA
 * in their scope has the DC bit that says its router understands that (RFC 1793 §2.5).
 */
export class FloodReduction {
  private readonly reviewTimer: Timer;
  private readonly sweepTimer: Timer;
  private unreachableBefore = new Set<number>();
  private last = '';

  constructor(private readonly core: Core) {
    this.reviewTimer = core.scheduler.timer(() => this.review());
    this.sweepTimer = core.scheduler.timer(() => this.sweep());
  }

  tally(lsa: Lsa, change: 1 | -1): void {
    const { store } = lsa;
    if (lsa.doesNotAge && !this.sweepTimer.running) this.sweepTimer.after(MAX_AGE * 1000);
    if (lsa.options & OPTION.demandCircuit) return;
    const isIndication = lsa.type === BOUNDARY_LSA && lsa.word(1) === LS_INFINITY;
    if (isIndication && lsa.advertisingRouter === this.core.routerId) return;
    store.withoutDemandCircuit += change;
    if (isIndication) store.indications += change;
    if (this.core.settings.floodReduction) this.reviewTimer.within(0);
  }

  appliesIn({ area, link }: Store): boolean {
    const { settings, areas } = this.core;
    if (!settings.floodReduction || link) return false;
    if (area && !area.isNormal) return area.store.withoutDemandCircuit === 0;
    return [...areas.values()].every(({ isNormal, store }) => !isNormal || store.withoutDemandCircuit === 0);
  }

  /** RFC 1793 §2.5.1: a border router tells an area of the routers elsewhere that lack the DC bit. */
  mustIndicate(area: Area): boolean {
    const { settings, roles, areas } = this.core;
    if (!settings.floodReduction || !roles.isBorder || !area.isNormal || !area.attached) return false;
    return [...areas.values()].some(
      ({ id, isNormal, store }) =>
        id !== area.id && isNormal && store.withoutDemandCircuit > (id === BACKBONE ? 0 : store.indications),
    );
  }

  spares(lsa: Lsa): boolean {
    const { core } = this;
    const forcedMs = core.settings.floodReduction?.forcedIntervalMs ?? Infinity;
    if (!lsa.doesNotAge || core.nowMs - lsa.installedAtMs >= forcedMs) return false;
    core.count('floodReduction:spared');
    return true;
  }

  review(): void {
    const { core } = this;
    const areas = core.settings.floodReduction ? [...core.areas.values()] : [];
    const now = areas.map((area) => [this.appliesIn(area.store), this.mustIndicate(area)]).join(' ');
    if (now === this.last) return;
    this.last = now;
    core.touchOwnLsas();
    for (const { store } of areas) core.originator.touch(store, BOUNDARY_LSA, core.routerId);
  }

  /** RFC 1793 §2.3: an LSA that doesn't age is flushed once its router has been unreachable for MaxAge. */
  private sweep(): void {
    const { core } = this;
    const unreachable = new Set<number>();
    const areas = [...core.areas.values()];
    for (const lsa of core.database.all()) {
      const id = lsa.advertisingRouter;
      if (!lsa.doesNotAge || lsa.flushed) continue;
      this.sweepTimer.after(MAX_AGE * 1000);
      if (areas.some(({ graph }) => graph.routers.get(id | 0)?.hops) || core.routing.boundaries.pathTo(id))
        continue;
      unreachable.add(id);
      if (this.unreachableBefore.has(id)) core.database.flush(lsa, 'aged');
    }
    this.unreachableBefore = unreachable;
  }
}
