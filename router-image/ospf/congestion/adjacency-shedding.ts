import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { EX_START } from '../adjacency/states.js';
import type { Core } from '../core.js';
import type { Timer } from '../work/scheduler.js';
import { HIGH, NONE } from './levels.js';

/**
 * `adjacencyShedding`: the draft's Appendix A. When high congestion lasts, adjacencies of low priority fall back to
 * 2-Way, which leaves their links as stubs and their Hellos as they are. They return one by one once it is over.
 */
export class AdjacencyShedder {
  private readonly shed = new Set<Interface>();
  private readonly shedTimer: Timer;
  private readonly restoreTimer: Timer;

  constructor(private readonly core: Core) {
    this.shedTimer = core.scheduler.timer(() => this.shedAll());
    this.restoreTimer = core.scheduler.timer(() => this.restoreOne());
  }

  holds({ iface }: Neighbor): boolean {
    return this.shed.has(iface);
  }

  levelChanged(): void {
    const { detector, settings } = this.core;
    const { afterMs = Infinity, restoreGapMs = 0 } = settings.adjacencyShedding ?? {};
    this.shedTimer.after(detector.level === HIGH ? afterMs : Infinity);
    const mayRestore = detector.level === NONE || !settings.adjacencyShedding;
    this.restoreTimer.after(mayRestore && this.shed.size > 0 ? restoreGapMs : Infinity);
  }

  private shedAll(): void {
    for (const iface of this.core.interfaces) {
      const { adjacencyPriority, adjacencyShedding } = iface.settings;
      if (adjacencyPriority !== 'low' || !adjacencyShedding) continue;
      this.shed.add(iface);
      for (const neighbor of iface.neighbors.filter(({ state }) => state >= EX_START)) {
        this.core.count('adjacencyShedding:shed');
        // The opening packet of a new exchange is what makes the neighbour stop flooding to us.
        neighbor.restartExchange('Shed');
        neighbor.reconsider('Shed');
      }
    }
  }

  private restoreOne(): void {
    const [iface] = this.shed;
    this.shed.delete(iface);
    this.core.count('adjacencyShedding:restored');
    for (const neighbor of iface.neighbors) neighbor.reconsider('AdjOK?');
    this.levelChanged();
  }
}
