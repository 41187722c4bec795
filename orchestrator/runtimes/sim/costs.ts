import { NO_COSTS } from '../../../router-image/ospf/costs.js';
import type { CostModel } from '../../../router-image/ospf/costs.js';
import { DAEMON_COSTS } from '../../model/daemon-costs.js';
import type { Limits } from '../../model/plan.js';

export { DAEMON_COSTS };

/** The daemon does its real work while it waits out the modelled time, so the longer of the two counts. */
export function costsUnder(
  { cpu, processing, imitates }: Limits,
  daemon: CostModel = DAEMON_COSTS,
): CostModel {
  const modelled = processing ?? NO_COSTS;
  if (imitates) return modelled;
  const larger = (item: (costs: CostModel) => number): number =>
    Math.max(item(modelled), item(daemon) / Math.min(cpu ?? 1, 1));
  const lsaMs = larger((costs) => costs.lsaMs);
  return {
    packetMs: larger((costs) => costs.packetMs),
    lsaMs,
    routerLsaLinkMs: larger((costs) => costs.routerLsaLinkMs),
    ackShare: larger((costs) => costs.ackShare * costs.lsaMs) / lsaMs,
    spfMs: larger((costs) => costs.spfMs),
    spfVertexMs: larger((costs) => costs.spfVertexMs),
    // An LSA is stored in the job that receives it, so the time modelled for receiving it covers that too.
    installMs: Math.max(modelled.installMs, larger((costs) => costs.installMs) - modelled.lsaMs),
    originateMs: larger((costs) => costs.originateMs),
    routeMs: larger((costs) => costs.routeMs),
  };
}
