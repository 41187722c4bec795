import type { DataPlaneStart } from './delivery/data-plane.js';
import type { StartPaths } from './delivery/traffic.js';
import { HopSets } from './hop-sets.js';
import type { Forwarded } from './reachability.js';

/** What the observer has worked out about a network at time zero. A simulation of the same start can take it over. */
export class ObservedStart {
  /** `forwarding` names its next hops by their IDs here. */
  readonly hopSets = new HopSets();
  /** The revision of each router's table, all of which were right. */
  revisions: Float64Array | null = null;
  /** By destination router. */
  forwarding: readonly Forwarded[] | null = null;
  dataPlane: DataPlaneStart | null = null;
  readonly trafficPaths: StartPaths = new Map();
}
