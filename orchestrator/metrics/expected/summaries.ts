import { isDeepStrictEqual } from 'node:util';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { InternalTable } from './internal-table.js';
import type { Summaries, Summary } from './internal-table.js';
import { LS_INFINITY, prefixKey } from './route.js';
import type { InternalRoute } from './route.js';
import type { Topology } from './topology.js';
import { areaTypeOf } from '../../model/wiring.js';

/** RFC 2328 §12.4.3. */
function summarize(table: InternalTable, area: number, boundaries: readonly number[]): Summary {
  const { kind, config } = table.topology.network.routers[table.router];
  const type = areaTypeOf(config, area);
  const summary: Summary = { border: table.router, networks: new Map(), boundaries: new Map() };
  const isTransit = table.transitAreas().includes(area);
  const goesIn = (route: InternalRoute): boolean =>
    route.cost < LS_INFINITY &&
    !route.areas.includes(area) &&
    !route.hops.hops.some((hop) => config.interfaces[hop.interface].area === area);

  for (const [key, route] of type.startsWith('totally') ? [] : table.networks) {
    if (!goesIn(route)) continue;
    const [from] = route.areas;
    const condensed = route.type === 'intra-area' && !(from === BACKBONE && isTransit);
    const range = (condensed && table.rangeOf(key, from)) || { key, advertise: true };
    if (range.advertise)
      summary.networks.set(range.key, Math.max(route.cost, summary.networks.get(range.key) ?? 0));
  }
  for (const boundary of type === 'normal' ? boundaries : []) {
    const path = boundary === table.router ? null : table.boundaryPath(boundary);
    if (path && goesIn(path)) summary.boundaries.set(boundary, path.cost);
  }
  if (type !== 'normal' && (type !== 'nssa' || ROUTER_KINDS[kind].departures.nssaDefaultAsSummary)) {
    summary.networks.set(prefixKey(0, 0), config.areas.find(({ id }) => id === area)?.defaultCost ?? 1);
  }
  return summary;
}

/**
 * The summaries that border routers settle on. Those for the backbone follow from intra-area routes, and
 * the rest from those. Only through transit areas (§16.3) do they feed back, one border router a round.
 */
export function settleSummaries(topology: Topology, boundaries: readonly number[]): Summaries {
  const borders = [...topology.attachments.keys()].filter((router) => topology.isBorder(router));
  const rounds = 2 + (topology.virtualAdjacencies.length > 0 ? 2 * borders.length : 0);
  let summaries: Summaries = new Map();
  for (let round = 0; round < rounds; round++) {
    const next: Summaries = new Map([...topology.graphs.keys()].map((area) => [area, []]));
    for (const border of borders) {
      const table = new InternalTable(topology, border, summaries);
      for (const { id } of topology.attachments[border]) next.get(id)?.push(summarize(table, id, boundaries));
    }
    if (round > 1 && isDeepStrictEqual(next, summaries)) break;
    summaries = next;
  }
  return summaries;
}
