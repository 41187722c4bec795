/** What the LSAs and Hellos say that the topology has no place for. */

import { formatAddress } from '../../../router-image/ospf/address.js';
import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import { LINK } from '../../../router-image/ospf/wire/lsa-body.js';
import type { NetworkBody } from '../../../router-image/ospf/wire/lsa-body.js';
import * as lsa from '../../../router-image/ospf/wire/lsa.js';
import { AUTH } from '../../../router-image/ospf/wire/packet.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import { OPAQUE_NAMES } from './changes.js';
import type { LsaSource, RouterLsa, RouterLsas } from './router-lsas.js';
import type { LinkPairs } from './seen-links.js';

/** A sentence that ends in a list, or none if the list is empty. */
export const about = (what: string, items: string[]): string[] =>
  items.length > 0 ? [`${what}: ${listed([...new Set(items)])}.`] : [];

function ofRouterLsas(
  { lsdb, nowMs, addressBook }: LsaSource,
  routerLsas: RouterLsas,
  { oneWay }: LinkPairs,
): string[] {
  const routers = [...routerLsas.values()];
  const where = (test: (link: RouterLsa['links'][number]) => boolean): string[] =>
    routers.filter((own) => own.links.some(test)).map(({ id }) => addressBook.nameOf(id));
  const lans = new Map(
    lsdb
      .live(nowMs, lsa.NETWORK_LSA)
      .map((entry) => [`${entry.group.scope} ${entry.id}`, new Set((entry.body() as NetworkBody).routers)]),
  );
  const unanswered = routers.flatMap(({ id: self, area, links }) =>
    links.flatMap(({ type, id }) => {
      const name = addressBook.nameOf(self);
      const isAnswered = type !== LINK.transit || lans.get(`${area} ${id}`)?.has(self);
      return isAnswered ? [] : [`${name} to the LAN of ${formatAddress(id)}`];
    }),
  );
  const lopsided = oneWay.map(
    ({ router, peer }) => `${addressBook.nameOf(router)} to ${addressBook.nameOf(peer)}`,
  );
  return [
    ...about('One-way links, which no LSA of the other end confirms, are left out', [
      ...lopsided,
      ...unanswered,
    ]),
    ...about(
      'Metrics for other types of service are left out, from',
      where(({ tos }) => (tos?.length ?? 0) > 0),
    ),
  ];
}

function ofOpaqueLsas({ lsdb, nowMs }: LsaSource): string[] {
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

function ofHellos({ views }: LsaSource): string[] {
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

export function leftOutOf(source: LsaSource, routerLsas: RouterLsas, pairs: LinkPairs): string[] {
  return [...ofRouterLsas(source, routerLsas, pairs), ...ofOpaqueLsas(source), ...ofHellos(source)];
}
