/** A daemon's own account of its routes and its database, asked for from outside its cgroup. */

import type { PathType } from '../ospf/host.js';

export interface ListedRoute {
  address: number;
  length: number;
  type: PathType;
  /** As in `Route`. */
  cost: number;
  type2Cost: number;
}

export interface ListedLsa {
  scope: number;
  type: number;
  id: number;
  advertisingRouter: number;
  sequence: number;
}

/** Without discard routes, link-local LSAs and LSAs at MaxAge. */
export interface Listing {
  routes: ListedRoute[];
  lsas: ListedLsa[];
}

/** `root` is the router's root folder, as the caller reaches it. */
export type ListingReader = (root: string, signal: AbortSignal) => Promise<Listing>;
