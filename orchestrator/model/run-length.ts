import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { Plan } from './plan.js';

export function longestDeadMs(routers: readonly { config: RouterConfig }[]): number {
  let longestMs = 0;
  for (const { config } of routers) {
    for (const { settings } of config.interfaces) longestMs = Math.max(longestMs, settings.deadIntervalMs);
    for (const { settings } of config.virtualLinks) longestMs = Math.max(longestMs, settings.deadIntervalMs);
  }
  return longestMs;
}

/** From time zero, on the network's clock: if it converges at once after the last action, and if it never does. */
export interface RunLength {
  leastSeconds: number;
  mostSeconds: number;
}

export function runLength({ routers, actions, durationMs, timeoutMs }: Plan): RunLength {
  const last = actions.at(-1);
  const settledMs = last ? last.atMs + longestDeadMs(routers) : 0;
  return {
    leastSeconds: (durationMs ?? Math.min(settledMs, timeoutMs)) / 1000,
    mostSeconds: (durationMs ?? timeoutMs) / 1000,
  };
}
