/** Actions and routers' events as lines of events.ndjson, with names in place of indexes. */

import { formatAddress } from '../../router-image/ospf/address.js';
import type { RouterEvent } from '../../router-image/ospf/host.js';
import type { Action } from '../model/plan.js';
import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { toSeconds } from '../model/result.js';
import type { LogEntry } from '../model/result.js';
import type { GroundTruth } from './ground-truth.js';

export function actionFields(truth: GroundTruth, action: Action): Record<string, unknown> {
  if ('link' in action) {
    const { name: link, ends } = truth.plan.links[action.link];
    const at = (end: number): string => truth.nameOf(ends[end].router);
    return action.type === 'carrier'
      ? { action: action.up ? 'carrier-up' : 'carrier-down', link, routers: action.ends.map(at) }
      : { action: 'impair', link, router: at(action.end), ...action.impairment };
  }
  const router = truth.nameOf(action.router);
  if (action.type === 'limit') return { action: 'limit', router, ...action.limits };
  if (action.type !== 'command') return { action: action.type, router };
  const { command } = action;
  return {
    action: command.type,
    router,
    ...('ranges' in command && { count: countPrefixes(command.ranges) }),
  };
}

export function spfMsOf(event: Extract<RouterEvent, { type: 'spf' }>): number {
  return Math.max(event.modelledMs, event.measuredMs ?? 0);
}

/** Null for the steps of an exchange, and for interfaces that hold no election. */
export function entryOf(
  truth: GroundTruth,
  index: number,
  event: RouterEvent,
  seconds: number,
): LogEntry | null {
  const router = truth.nameOf(index);
  if (event.type === 'lsa-copy' || event.type === 'hello-gaps') return null;
  if (event.type === 'congestion') return { seconds, type: 'congestion', router, level: event.level };
  if (event.type === 'database-limit') return { seconds, type: 'database-limit', router, state: event.state };
  if (event.type === 'spf') {
    const { incremental, vertices } = event;
    return {
      seconds,
      type: 'spf',
      router,
      incremental,
      vertices,
      durationSeconds: toSeconds(spfMsOf(event)),
    };
  }
  const link = truth.plan.links[truth.linksOf[index][event.interface]]?.name ?? null;
  const behind = (address: number): string | null => {
    const other = truth.routerBehind(index, event.interface, address);
    return other < 0 ? null : truth.nameOf(other);
  };
  switch (event.type) {
    case 'mismatch':
      return { seconds, type: 'mismatch', router, link, neighbor: behind(event.source), cause: event.cause };
    case 'interface':
      if (!['DR', 'Backup', 'DROther'].includes(event.state)) return null;
      return {
        seconds,
        type: 'election',
        router,
        link,
        designated: behind(event.designated),
        backup: behind(event.backup),
      };
    case 'neighbor': {
      const { from, to, cause, neighborId } = event;
      if (from !== 'Full' && to !== 'Full') return null;
      const other = truth.neighborWith(index, event.interface, neighborId);
      const neighbor = other === undefined ? formatAddress(neighborId) : truth.nameOf(other);
      return { seconds, type: 'adjacency', router, neighbor, link, from, to, cause };
    }
  }
}
