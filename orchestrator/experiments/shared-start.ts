import type { StartTrees } from '../../router-image/ospf/host.js';
import { ObservedStart } from '../metrics/observed-start.js';
import type { Plan } from '../model/plan.js';

/** All of a plan that shapes a simulation before time zero. */
export function startOf({
  seed,
  coldStart,
  startTimeoutMs,
  plugins,
  routers,
  links,
  monitors,
}: Plan): unknown {
  return { seed, coldStart, startTimeoutMs, plugins, routers, links, monitors };
}

/**
 * The part of a start that grows with the square of the network, kept for the next simulation whose `startOf` is the
 * same. A simulation repeats exactly, so that one would only work the same out again.
 */
export class SharedStart {
  readonly trees: StartTrees = new Map();
  readonly observed = new ObservedStart();
}
