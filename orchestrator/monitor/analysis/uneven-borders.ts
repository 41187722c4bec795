/** ABRs of one area that summarise it differently, as the LSAs stand at the end. */

import { contains, lengthOf, parseAddress, parsePrefix } from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import type { SummaryBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { SUMMARY_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { SeenBorder, SeenMisconfiguration, SeenRouter, SeenTopology } from './analysis.js';
import type { LsaSource } from './router-lsas.js';

type Border = SeenBorder['areas'][number] & Pick<SeenRouter, 'router' | 'name'>;

/** That a router lacks a range shows only by what it advertises in its place, since a capture may have missed the range. */
function advertisesWithin({ lsdb, nowMs }: LsaSource, { router, area }: Border, range: Prefix): boolean {
  const id = parseAddress(router) as number;
  let found = false;
  for (const { type, scope, rows } of lsdb.routers.get(id)?.groups.values() ?? []) {
    if (type !== SUMMARY_LSA || scope === parseAddress(area)) continue;
    rows.forEach((address) => {
      const entry = !found && contains(range, address >>> 0) ? lsdb.find(scope, type, id, address) : null;
      found ||= !!entry?.isLive(nowMs) && lengthOf((entry.body() as SummaryBody).mask) > range.length;
    });
  }
  return found;
}

export function unevenBorders(source: LsaSource, { routers }: SeenTopology): SeenMisconfiguration[] {
  const byArea = new Map<string, Border[]>();
  for (const { router, name, border } of routers)
    for (const each of border?.areas ?? [])
      byArea.set(each.area, [...(byArea.get(each.area) ?? []), { ...each, router, name }]);
  return [...byArea].flatMap(([area, borders]) => {
    const found: SeenMisconfiguration[] = [];
    const add = (pair: Border[], text: string): unknown =>
      found.push({
        kind: 'uneven-abrs',
        atSeconds: null,
        area,
        routers: pair.map(({ router }) => router),
        text,
      });
    for (const [range, holder] of new Map(
      borders.flatMap((each) => (each.ranges ?? []).map((text) => [text, each] as const)),
    )) {
      const odd = borders.find(
        (each) =>
          each.ranges?.includes(range) === false &&
          advertisesWithin(source, each, parsePrefix(range) as Prefix),
      );
      if (!odd) continue;
      add(
        [holder, odd],
        `${holder.name} has the range ${range} for area ${area} and ${odd.name} does not, so ${odd.name}'s longer prefixes draw all the traffic.`,
      );
      break;
    }
    const costed = borders.filter(({ defaultCost }) => defaultCost !== undefined);
    const odd = costed.find(({ defaultCost }) => defaultCost !== costed[0].defaultCost);
    if (odd)
      add(
        [costed[0], odd],
        `${costed[0].name} gives area ${area} a default route at cost ${costed[0].defaultCost}, and ${odd.name} at ${odd.defaultCost}.`,
      );
    return found;
  });
}
