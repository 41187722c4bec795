/** The modelled time that work takes, in milliseconds. The router is busy for that long after each job. */
export interface CostModel {
  /** Each packet, sent or received. */
  packetMs: number;
  /** Each LSA in an update, sent or received. */
  lsaMs: number;
  /** Added for each link of a router-LSA that leads to a router or a transit network. */
  routerLsaLinkMs: number;
  /** An LSA that is only named (acknowledged, described or requested) costs this share of the above. */
  ackShare: number;
  /** Each SPF run, and each vertex that it settles. */
  spfMs: number;
  spfVertexMs: number;
  /** Each LSA put into the database. */
  installMs: number;
  /** Each LSA that the router originates, refreshes or flushes. */
  originateMs: number;
  /** Each change to the routing table. */
  routeMs: number;
}

export const NO_COSTS: CostModel = {
  packetMs: 0,
  lsaMs: 0,
  routerLsaLinkMs: 0,
  ackShare: 0,
  spfMs: 0,
  spfVertexMs: 0,
  installMs: 0,
  originateMs: 0,
  routeMs: 0,
};
