import { NO_COSTS } from '../../../router-image/ospf/costs.js';
import type { CostModel } from '../../../router-image/ospf/costs.js';
import type { Limits } from '../../model/plan.js';

/** The daemon's CPU time on one whole core, as test/bench/daemon-costs.ts measures it. */
export const DAEMON_COSTS: CostModel = {
  packetMs: 0.049,
  lsaMs: 0.00024,
  routerLsaLinkMs: 0,
  ackShare: 0.5,
  spfMs: 0.29,
  spfVertexMs: 0.002,
  installMs: 0.03,
  routeMs: 0.01,
};

/** The daemon does its real work while it waits out the modelled time, so the longer of the two counts. */
export function costsUnder({ cpu, processing }: Limits, daemon: CostModel = DAEMON_COSTS): CostModel {
  const modelled = processing ?? NO_COSTS;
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
    routeMs: larger((costs) => costs.routeMs),
  };
}
