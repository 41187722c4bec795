/** What a border router tells each area of the others (RFC 2328 §12.4.3). */

import type { Area } from '../area.js';
import { BACKBONE } from '../config.js';
import type { Core } from '../core.js';
import { isDiscard } from '../host.js';
import { BOUNDARY_LSA, LS_INFINITY, SUMMARY_LSA } from '../wire/lsa.js';
import type { Destination, Source } from './destinations.js';
import { INTER_AREA, INTRA_AREA } from './path.js';
import type { Path } from './path.js';
import { Range, rangeOf } from './ranges.js';

const NONE = -1;

function goesInto(core: Core, area: Area, path: Path | null): path is Path {
  return (
    path !== null &&
    path.rank <= INTER_AREA &&
    !isDiscard(path.route) &&
    path.cost < LS_INFINITY &&
    !path.areas.includes(area) &&
    !path.hops.hops.some((hop) => core.interfaces[hop.interface].area === area)
  );
}

/** The backbone's ranges are not applied toward a transit area. */
function condenses(from: Area, into: Area): boolean {
  return !(from.id === BACKBONE && into.isTransit);
}

function metricFor(core: Core, area: Area, destination: Destination, sources: readonly Source[]): number {
  const { type, defaultCost } = area.config;
  if (!core.roles.isBorder || !area.attached) return NONE;
  if (destination.length === 0 && type !== 'normal' && type !== 'nssa') return defaultCost;
  if (type === 'totally-stubby' || type === 'totally-nssa') return NONE;
  const { path } = destination;
  let metric = NONE;
  if (goesInto(core, area, path)) {
    const [from] = path.areas;
    if (!(path.rank === INTRA_AREA && condenses(from, area) && rangeOf(from, destination)))
      metric = path.cost;
  }
  for (const range of sources) {
    if (!(range instanceof Range) || !range.config.advertise || !condenses(range.area, area)) continue;
    for (const { path: inner } of range.area === area ? [] : range.members) {
      if (goesInto(core, area, inner) && inner.areas[0] === range.area) metric = Math.max(metric, inner.cost);
    }
  }
  return metric;
}

export function summarize(core: Core, destination: Destination, sources: readonly Source[]): void {
  const { address, length } = destination;
  for (const area of core.areas.values()) {
    const metric = metricFor(core, area, destination, sources);
    if (metric === (area.summaries.get(address, length)?.metric ?? NONE)) continue;
    const touch = (id: number): void => core.originator.touch(area.store, SUMMARY_LSA, id);
    if (metric === NONE) area.summaries.delete(address, length, touch);
    else if (!area.summaries.set(address, { length, metric }, touch)) core.count('skip:no-link-state-id');
  }
}

export function summarizeBoundary(core: Core, id: number, path: Path | null): void {
  for (const area of core.areas.values()) {
    const isWanted = core.roles.isBorder && area.attached && area.isNormal && goesInto(core, area, path);
    const metric = isWanted ? path.cost : undefined;
    if (metric === area.boundarySummaries.get(id)) continue;
    if (metric === undefined) area.boundarySummaries.delete(id);
    else area.boundarySummaries.set(id, metric);
    core.originator.touch(area.store, BOUNDARY_LSA, id);
  }
}
