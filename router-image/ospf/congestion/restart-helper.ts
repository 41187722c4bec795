import type { Neighbor } from '../adjacency/neighbor.js';
import { FULL } from '../adjacency/states.js';
import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { NSSA_LSA } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';
import { GRACE_ID, gracePeriodSeconds } from './grace-lsa.js';

/** `gracefulRestart`, the helper's side: RFC 3623 §3. */
export class RestartHelper {
  /** Each with the end of its grace period. */
  private readonly helped = new Map<Neighbor, Timer>();

  constructor(private readonly core: Core) {}

  /** A link-local LSA has been installed. */
  received(lsa: Lsa): void {
    const { core } = this;
    const neighbor = lsa.store.link?.neighbors.find(({ id }) => id === lsa.advertisingRouter);
    if (!neighbor || lsa.id !== GRACE_ID) return;
    const leftMs = lsa.flushed ? 0 : (gracePeriodSeconds(lsa.body) - lsa.age(core.nowMs)) * 1000;
    if (leftMs <= 0) return this.stop(neighbor);
    if (!neighbor.helped) {
      if (!this.mayHelp(neighbor)) return core.count('gracefulRestart:refused');
      core.count('gracefulRestart:helped');
      neighbor.helped = true;
      this.helped.set(
        neighbor,
        core.scheduler.timer(() => this.stop(neighbor)),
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

  forget(neighbor: Neighbor): void {
    this.helped.get(neighbor)?.cancel();
    this.helped.delete(neighbor);
    neighbor.helped = false;
  }

  /** §3.1. */
  private mayHelp({ iface, state, retransmissions }: Neighbor): boolean {
    const settings = iface.settings.gracefulRestart;
    if (!settings || state !== FULL || this.core.restart.inProgress) return false;
    return (
      !settings.strict || retransmissions.lsas().every((lsa) => lsa.type > NSSA_LSA || lsa.is(MARK.unchanged))
    );
  }

  private stop(neighbor: Neighbor): void {
    if (!neighbor.helped) return;
    this.forget(neighbor);
    neighbor.review();
    neighbor.checkSilence();
  }
}
