import { NONE } from './congestion/levels.js';
import type { Core } from './core.js';

/**
 * Leaves a converged router as a long quiet spell would: no hold-down, penalty or learned rate owes anything to
 * what it has done so far. Its database, its routes and the phases of its Hellos and refreshes stay.
 */
export function rest(core: Core): void {
  core.restedAtMs = Math.floor(core.nowMs);
  core.routing.timing.rest();
  core.originator.rest();
  for (const iface of core.interfaces) {
    iface.damper.rest();
    iface.window.rest();
    iface.outlet?.configure();
    for (const neighbor of iface.neighbors) {
      neighbor.missedHellos = 0;
      neighbor.congestion = NONE;
      neighbor.outlet.configure();
    }
  }
  core.detector.rest();
}
