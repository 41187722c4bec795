import type { CostModel } from '../../router-image/ospf/costs.js';

/** The daemon's CPU time on one whole core, as test/bench/daemon-costs.ts measures it. */
export const DAEMON_COSTS: CostModel = {
  packetMs: 0.049,
  lsaMs: 0.00024,
  routerLsaLinkMs: 0,
  ackShare: 0.5,
  spfMs: 0.29,
  spfVertexMs: 0.002,
  installMs: 0.03,
  originateMs: 0,
  routeMs: 0.01,
};
