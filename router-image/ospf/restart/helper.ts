import type { Neighbor, NeighborInterface } from '../adjacency/neighbor.js';
import { isExchanging } from '../adjacency/states.js';
import type { Context } from '../context.js';
import type { Lsa } from '../database/store.js';
import { NSSA_LSA } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';
import { GRACE_ID, gracePeriodSeconds } from './grace-lsa.js';
import type { Restart } from './restart.js';

export interface HelperContext extends Context {
  readonly restart: Pick<Restart, 'inProgress'>;
}

/** `gracefulRestart`, the helper's side: RFC 3623 §3. */
export class RestartHelper {
  /** Each with the end of its grace period. */
  private readonly helped = new Map<Neighbor, Timer>();
  /** Those whose restart is over, while our half of the database exchange is not. */
  private readonly finishing = new Set<Neighbor>();

  constructor(private readonly context: HelperContext) {}

  /** A link-local LSA has been installed. */
  received(lsa: Lsa, on: NeighborInterface): void {
    const { context } = this;
    const neighbor = on.neighbors.find(({ id }) => id === lsa.advertisingRouter);
    if (!neighbor || lsa.id !== GRACE_ID) return;
    if (lsa.flushed) return this.restartEnded(neighbor);
    this.finishing.delete(neighbor);
    const leftMs = (gracePeriodSeconds(lsa.body) - lsa.age(context.nowMs)) * 1000;
    if (leftMs <= 0) return this.stop(neighbor);
    if (!neighbor.helped) {
      if (!this.mayHelp(neighbor)) return context.count('gracefulRestart:refused');
      context.count('gracefulRestart:helped');
      neighbor.helped = true;
      this.helped.set(
        neighbor,
        context.scheduler.timer(() => this.stop(neighbor)),
      );
    }
    this.helped.get(neighbor)?.after(leftMs);
  }

  /** §3.2(3). The timer ends the help, so that nothing happens in the middle of an installation. */
  contentsChanged(lsa: Lsa): void {
    if (this.helped.size === 0 || lsa.type > NSSA_LSA) return;
    for (const [{ iface, id }, timer] of this.helped) {
      const matters = iface.carries(lsa.store) && lsa.advertisingRouter !== id;
      if (matters && iface.settings.gracefulRestart?.strict) timer.within(0);
    }
  }

  stateChanged(neighbor: Neighbor): void {
    if (this.finishing.has(neighbor) && !isExchanging(neighbor.state)) this.helped.get(neighbor)?.within(0);
  }

  forget(neighbor: Neighbor): void {
    this.finishing.delete(neighbor);
    this.helped.get(neighbor)?.cancel();
    this.helped.delete(neighbor);
    neighbor.helped = false;
  }

  /** §3.1. */
  private mayHelp(neighbor: Neighbor): boolean {
    const { iface, state } = neighbor;
    const settings = iface.settings.gracefulRestart;
    if (!settings || state !== 'Full' || this.context.restart.inProgress) return false;
    return (
      !settings.strict || neighbor.unacknowledged().every((lsa) => lsa.type > NSSA_LSA || lsa.isUnchanged)
    );
  }

  /** §3.2(1). It may be Full before we are, and to stop then would take the link out of our router-LSA. */
  private restartEnded(neighbor: Neighbor): void {
    if (!neighbor.helped || !isExchanging(neighbor.state)) return this.stop(neighbor);
    this.finishing.add(neighbor);
    this.helped.get(neighbor)?.within(neighbor.iface.settings.deadIntervalMs);
  }

  private stop(neighbor: Neighbor): void {
    if (!neighbor.helped) return;
    this.forget(neighbor);
    neighbor.review();
    neighbor.checkSilence();
  }
}
