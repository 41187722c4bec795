/** What the LSAs and Hellos say that the topology has no place for. */

import { formatAddress } from '../../../router-image/ospf/address.js';
import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { ExternalBody, NetworkBody, SummaryBody } from '../../../router-image/ospf/wire/lsa-body.js';
import * as lsa from '../../../router-image/ospf/wire/lsa.js';
import { AUTH } from '../../../router-image/ospf/wire/packet.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import type { Aggregator } from './aggregator.js';
import { OPAQUE_NAMES, prefixOf } from './changes.js';
import type { RouterLsa, RouterLsas } from './router-lsas.js';

const about = (what: string, items: string[]): string[] =>
  items.length > 0 ? [`${what}: ${listed([...new Set(items)])}.`] : [];

function ofRouterLsas({ lsdb, nowMs, addressBook }: Aggregator, routerLsas: RouterLsas): string[] {
  const routers = [...routerLsas.values()];
  const where = (test: (link: RouterLsa['links'][number], own: RouterLsa) => boolean): string[] =>
    routers
      .filter((own) => own.links.some((link) => test(link, own)))
      .map(({ id }) => addressBook.nameOf(id));
  const lans = new Map(
    lsdb
      .live(nowMs, lsa.NETWORK_LSA)
      .map((entry) => [`${entry.group.scope} ${entry.id}`, entry.body() as NetworkBody]),
  );
  const unanswered = routers.flatMap(({ id: self, area, links }) =>
    links.flatMap(({ type, id }) => {
      const name = addressBook.nameOf(self);
      if (type === LINK.transit)
        return lans.get(`${area} ${id}`)?.routers.includes(self)
          ? []
          : [`${name} to the LAN of ${formatAddress(id)}`];
      const back = type === LINK.stub ? undefined : routerLsas.get(`${area} ${id}`)?.links;
      return !back || back.some((link) => link.type === type && link.id === self)
        ? []
        : [`${name} to ${addressBook.nameOf(id)}`];
    }),
  );
  return [
    ...about('Links that no LSA of the other end confirms are left out', unanswered),
    ...about(
      "A router's own ID costs 0 in a scenario, and had a cost on",
      where(
        ({ type, id, data, metric }, own) =>
          type === LINK.stub && id === own.id && data === 0xffffffff && metric > 0,
      ),
    ),
    ...about(
      'Metrics for other types of service are left out, from',
      where(({ tos }) => (tos?.length ?? 0) > 0),
    ),
  ];
}

function ofSummaries({ lsdb, nowMs }: Aggregator, routerLsas: RouterLsas): string[] {
  const known = new Set([
    ...[...routerLsas.values()].flatMap(({ links }) =>
      links.filter(({ type }) => type === LINK.stub).map(({ id, data }) => prefixOf(id, data)),
    ),
    ...lsdb
      .live(nowMs, lsa.NETWORK_LSA)
      .map((entry) => prefixOf(entry.id, (entry.body() as NetworkBody).mask)),
  ]);
  const foreign: string[] = [];
  const defaults: string[] = [];
  const noteDefault = (area: number, metric: number): unknown =>
    metric !== 1 && defaults.push(`${metric} in area ${formatAddress(area)}`);
  for (const entry of lsdb.live(nowMs, lsa.SUMMARY_LSA)) {
    const { mask, metric } = entry.body() as SummaryBody;
    if (mask === 0) noteDefault(entry.group.scope, metric);
    else if (metric < lsa.LS_INFINITY && !known.has(prefixOf(entry.id, mask)))
      foreign.push(prefixOf(entry.id, mask));
  }
  lsdb.forEach(lsa.NSSA_LSA, (entry) => {
    const { scope, router } = entry.group;
    if (
      entry.id === 0 &&
      entry.isLive(nowMs) &&
      (routerLsas.get(`${scope} ${router.id}`)?.flags ?? 0) & ROUTER_FLAG.abr
    )
      noteDefault(scope, (entry.body() as ExternalBody).metric);
  });
  return [
    ...about(
      'Summaries of ranges, or of areas that were not watched, are left out (add "ranges", or a capture from each area)',
      foreign,
    ),
    ...about('The cost of the default route from ABRs is left out (set the area\'s "defaultCost")', defaults),
  ];
}

function ofOpaqueLsas({ lsdb, nowMs }: Aggregator): string[] {
  const counts = new Map<string, number>();
  const types = new Set(
    [...lsdb.routers.values()].flatMap(({ groups }) => [...groups.values()].map(({ type }) => type)),
  );
  for (const type of types) {
    if ((type >= lsa.ROUTER_LSA && type <= lsa.EXTERNAL_LSA) || type === lsa.NSSA_LSA) continue;
    for (const { id } of lsdb.live(nowMs, type)) {
      const name = lsa.isOpaque(type) ? (OPAQUE_NAMES[id >>> 24] ?? 'opaque LSA') : `type-${type} LSA`;
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return about(
    'LSAs that make no route are left out ("trafficEngineering" makes some)',
    [...counts].map(([name, count]) => counted(count, name)),
  );
}

function ofHellos({ views }: Aggregator): string[] {
  const hellos = views.flatMap(({ helloSenders }) => [...helloSenders.values()]);
  const { helloIntervalMs, deadIntervalMs } = DEFAULT_SETTINGS;
  return [
    ...about(
      'The timers in Hellos are left out (set "helloInterval" and "deadInterval")',
      hellos
        .filter(
          ({ helloSeconds, deadSeconds }) =>
            1000 * helloSeconds !== helloIntervalMs || 1000 * deadSeconds !== deadIntervalMs,
        )
        .map(({ helloSeconds, deadSeconds }) => `${helloSeconds || 'under 1'} s/${deadSeconds} s`),
    ),
    ...about(
      'Authentication is left out (set "authentication")',
      hellos.flatMap(({ authType }) =>
        authType === AUTH.none ? [] : authType === AUTH.simple ? 'simple' : 'cryptographic',
      ),
    ),
  ];
}

export function leftOutOf(aggregator: Aggregator, routerLsas: RouterLsas): string[] {
  return [
    ...ofRouterLsas(aggregator, routerLsas),
    ...ofSummaries(aggregator, routerLsas),
    ...ofOpaqueLsas(aggregator),
    ...ofHellos(aggregator),
  ];
}
