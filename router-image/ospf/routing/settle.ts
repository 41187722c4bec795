/** Works out one prefix's route from all that offer it (RFC 2328 §16), and acts on the answer. */

import type { Externals } from '../origination/externals.js';
import { INTERNAL } from './destination.js';
import type { Destination, Source } from './destination.js';
import type { ExternalRoutes } from './external-routes.js';
import { OwnStub } from './graph.js';
import { offerShortcuts, offerSummaries } from './inter-area.js';
import { INTER_AREA, INTRA_AREA, NO_AREAS, isSameRoute } from './path.js';
import type { Choice } from './path.js';
import { Range } from './ranges.js';
import { summarize } from './summaries.js';
import type { SummariesContext } from './summaries.js';
import type { TablesContext } from './tables.js';

export interface SettleContext extends SummariesContext {
  readonly externals: Pick<Externals, 'translate'>;
  /** While a graceful restart keeps the kernel's routes, the host hears of no change. */
  readonly restart: { readonly keptRoutes: object | null };
}

function reviewMembership(context: TablesContext, destination: Destination, pathChanged: boolean): void {
  const { path } = destination;
  for (const area of context.areas.values()) {
    const range = context.tables.rangeOf(area, destination);
    if (!range) continue;
    const isMember = path?.rank === INTRA_AREA && path.areas.includes(area);
    const wasMember = range.members.has(destination);
    if (isMember) range.members.add(destination);
    else range.members.delete(destination);
    if (isMember !== wasMember || (isMember && pathChanged))
      context.tables.destinations.mark(range.destination, INTERNAL);
  }
}

function offerInternal(
  context: SettleContext,
  choice: Choice,
  { stub }: Destination,
  sources: readonly Source[],
): void {
  if (stub) context.tables.graphs.offerStub(choice, stub);
  let isOwnRange = false;
  for (const source of sources) {
    if (source instanceof Range) isOwnRange ||= source.holdsLongerPrefix;
    if (source instanceof OwnStub && source.graph.hopsTo(source.graph.root))
      choice.offer(INTRA_AREA, source.cost, source.hops, source.graph.area.alone);
  }
  // §11.1: an active range has a discard entry, and by §16.2(3) no other router's summary takes its place.
  if (isOwnRange && context.roles.isAbr) choice.offer(INTER_AREA, 0, context.tables.hopSets.none, NO_AREAS);
  else offerSummaries(context, choice, sources);
  offerShortcuts(context, choice, sources);
}

export function settleDestination(
  context: SettleContext,
  choice: Choice,
  externalRoutes: ExternalRoutes,
  destination: Destination,
): void {
  const { tables } = context;
  const { path: before, address, length, sources } = destination;
  destination.due = 0;
  offerInternal(context, choice.reset(), destination, sources);
  const translation = choice.rank > INTER_AREA ? externalRoutes.offerAll(choice, destination, sources) : null;
  const path = (destination.path = choice.result(before));
  context.externals.translate(address, length, translation);
  if (context.roles.hasBeenAbr) {
    reviewMembership(context, destination, path !== before);
    summarize(context, destination, sources);
  }
  if (path !== before && Math.min(path?.rank ?? Infinity, before?.rank ?? Infinity) <= INTER_AREA) {
    tables.internalChanged = true;
  }
  if (!isSameRoute(path, before)) {
    tables.routeCount += Number(path !== null) - Number(before !== null);
    context.meter.charge(context.meter.costs.routeMs);
    if (!context.restart.keptRoutes) context.host.route(context.nowMs, address, length, path?.route ?? null);
  }
  // An ABR's ranges hold on to their members.
  const isNeeded = sources.length > 0 || destination.due !== 0 || (path !== null && context.roles.hasBeenAbr);
  if (!isNeeded) tables.destinations.delete(destination);
}
