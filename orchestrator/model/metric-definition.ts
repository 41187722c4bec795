/** What the table of metrics says of each one, and the common ways of reading one. */

import type { CounterName } from '../../router-image/ospf/host.js';
import type { Readings, RouterWork } from './readings.js';
import type { Report } from './router-kinds/definition.js';

export interface MetricDefinition {
  /** One in `seconds` is read in milliseconds, and written in seconds. A `share` is from 0 to 1. */
  kind: 'boolean' | 'seconds' | 'count' | 'bytes' | 'share';
  description: string;
  /** Its value for the whole network. */
  read(run: Readings): boolean | number | null;
  /** Its value for one router, if results give one. */
  byRouter?(run: Readings, router: number): number | null;
  /** The timeline has its value so far. That must never fall: a search ends a run once it has passed a `max`. */
  inTimeline?: true;
  /** It is null for a router that does not report this, and for a network that lacks such a report. */
  needs?: Report;
  /** It is null unless an LSA is flooded. */
  needsFlooding?: true;
  /** It is null unless the scenario has `traffic`. */
  needsTraffic?: true;
  /** In a run that never did this, null means "never", which a sweep ranks above every number. */
  nullMeansNever?: 'started' | 'converged';
}

export interface Readers {
  read(run: Readings): number | null;
  byRouter(run: Readings, router: number): number | null;
}

/** The sum is null if any router's part is. `scale` turns the parts' unit into the metric's. */
export function sumOverRouters(partOf: (router: RouterWork) => number | null, scale = 1): Readers {
  const sumOf = (routers: readonly RouterWork[]): number | null => {
    let sum = 0;
    for (const router of routers) {
      const part = partOf(router);
      if (part === null) return null;
      sum += part;
    }
    return scale * sum;
  };
  return {
    read: ({ routers }) => sumOf(routers),
    byRouter: ({ routers }, router) => sumOf([routers[router]]),
  };
}

export function highestOverRouters(valueOf: (router: RouterWork) => number): Readers {
  return {
    read: ({ routers }) => routers.reduce((most, router) => Math.max(most, valueOf(router)), 0),
    byRouter: ({ routers }, router) => valueOf(routers[router]),
  };
}

/** One of the routers' counters, summed over the network and given by router. */
export function counter(name: CounterName, description: string): MetricDefinition & Readers {
  return { kind: 'count', description, needs: 'counters', ...sumOverRouters((router) => router.count(name)) };
}

/** From the last action to the latest of these times. Null unless the run ended converged. */
export function sinceLastAction({ outcome }: Readings, timesMs: readonly number[]): number | null {
  if (!outcome?.converged) return null;
  return timesMs.reduce((longest, atMs) => Math.max(longest, atMs - outcome.lastActionMs), 0);
}
