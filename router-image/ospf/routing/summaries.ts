/** What an ABR tells each area of the others (RFC 2328 §12.4.3). */

import { BACKBONE } from '../config.js';
import type { Area } from '../database/store.js';
import { isDiscard } from '../host.js';
import type { Originator } from '../origination/originator.js';
import { ASBR_SUMMARY_LSA, LS_INFINITY, SUMMARY_LSA } from '../wire/lsa.js';
import type { Destination, Source } from './destination.js';
import { INTER_AREA, INTRA_AREA } from './path.js';
import type { Path } from './path.js';
import { Range } from './ranges.js';
import type { TablesContext } from './tables.js';

export interface SummariesContext extends TablesContext {
  readonly originator: Pick<Originator, 'touch'>;
}

const NONE = -1;

function goesInto(context: SummariesContext, area: Area, path: Path | null): path is Path {
  return (
    path !== null &&
    path.rank <= INTER_AREA &&
    !isDiscard(path.route) &&
    path.cost < LS_INFINITY &&
    !path.areas.includes(area) &&
    !path.hops.hops.some((hop) => context.interfaces.all[hop.interface].area === area)
  );
}

/** The backbone's ranges are not applied toward a transit area. */
function condenses(from: Area, into: Area): boolean {
  return !(from.id === BACKBONE && into.isTransit);
}

function metricFor(
  context: SummariesContext,
  area: Area,
  destination: Destination,
  sources: readonly Source[],
): number {
  const { type, defaultCost } = area.config;
  if (!context.roles.isAbr || !area.attached) return NONE;
  if (destination.length === 0 && type !== 'normal' && type !== 'nssa') return defaultCost;
  if (type === 'totally-stubby' || type === 'totally-nssa') return NONE;
  const { path } = destination;
  let metric = NONE;
  if (goesInto(context, area, path)) {
    const [from] = path.areas;
    if (!(path.rank === INTRA_AREA && condenses(from, area) && context.tables.rangeOf(from, destination)))
      metric = path.cost;
  }
  for (const range of sources) {
    if (!(range instanceof Range) || !range.config.advertise || !condenses(range.area, area)) continue;
    for (const { path: inner } of range.area === area ? [] : range.members) {
      if (goesInto(context, area, inner) && inner.areas[0] === range.area)
        metric = Math.max(metric, inner.cost);
    }
  }
  return metric;
}

export function summarize(
  context: SummariesContext,
  destination: Destination,
  sources: readonly Source[],
): void {
  const { address, length } = destination;
  for (const area of context.areas.values()) {
    const metric = metricFor(context, area, destination, sources);
    if (metric === (area.summaries.get(address, length)?.metric ?? NONE)) continue;
    const touch = (id: number): void => context.originator.touch(area.store, SUMMARY_LSA, id);
    if (metric === NONE) area.summaries.delete(address, length, touch);
    else if (!area.summaries.set(address, { length, metric }, touch)) context.count('skip:no-link-state-id');
  }
}

export function summarizeAsbr(context: SummariesContext, id: number, path: Path | null): void {
  for (const area of context.areas.values()) {
    const isWanted = context.roles.isAbr && area.attached && area.isNormal && goesInto(context, area, path);
    const metric = isWanted ? path.cost : undefined;
    if (metric === area.asbrSummaries.get(id)) continue;
    if (metric === undefined) area.asbrSummaries.delete(id);
    else area.asbrSummaries.set(id, metric);
    context.originator.touch(area.store, ASBR_SUMMARY_LSA, id);
  }
}
