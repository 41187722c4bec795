/** Works out one prefix's route from all that offer it (RFC 2328 §16), and acts on the answer. */

import type { Core } from '../core.js';
import type { Destination, Source } from './destinations.js';
import { Leaf } from './graph.js';
import { offerShortcuts, offerSummaries } from './inter-area.js';
import { INTER_AREA, INTRA_AREA, NO_AREAS, isSameRoute } from './path.js';
import type { Choice } from './path.js';
import { Range, reviewMembership } from './ranges.js';
import { summarize } from './summaries.js';

function offerInternal(core: Core, choice: Choice, sources: readonly Source[]): void {
  let isOwnRange = false;
  for (const source of sources) {
    if (source instanceof Range) isOwnRange ||= source.holdsLongerPrefix;
    if (!(source instanceof Leaf)) continue;
    const { vertex, cost, hops } = source;
    if (vertex.hops && hops) choice.offer(INTRA_AREA, vertex.distance + cost, hops, vertex.area.alone);
  }
  // §11.1: an active range has a discard entry, and by §16.2(3) no other router's summary takes its place.
  if (isOwnRange && core.roles.isBorder) choice.offer(INTER_AREA, 0, core.routing.hopSets.none, NO_AREAS);
  else offerSummaries(core, choice, sources);
  offerShortcuts(core, choice, sources);
}

export function settleDestination(core: Core, choice: Choice, destination: Destination): void {
  const { routing } = core;
  const { path: before, address, length, sources } = destination;
  destination.due = 0;
  offerInternal(core, choice.reset(), sources);
  const translation =
    choice.rank > INTER_AREA ? routing.externalRoutes.offerAll(choice, destination, sources) : null;
  const path = (destination.path = choice.result(before));
  core.externals.translate(address, length, translation);
  if (core.roles.hasBeenBorder) {
    reviewMembership(core, destination, path !== before);
    summarize(core, destination, sources);
  }
  if (path !== before && Math.min(path?.rank ?? Infinity, before?.rank ?? Infinity) <= INTER_AREA) {
    routing.internalChanged = true;
  }
  if (!isSameRoute(path, before)) {
    routing.routeCount += Number(path !== null) - Number(before !== null);
    core.meter.charge(core.meter.costs.routeMs);
    if (!core.restart.keptRoutes) core.host.route(core.nowMs, address, length, path?.route ?? null);
  }
  if (sources.length === 0 && destination.due === 0) routing.destinations.delete(destination);
}
