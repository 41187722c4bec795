/** The type-5 and type-7 LSAs that should exist, as ranges of prefixes and never one by one. */

import { addressAt, contains } from '../../../router-image/ospf/address.js';
import type { Prefix, PrefixRange } from '../../../router-image/ospf/address.js';
import type { ExternalRange } from '../../../router-image/ospf/config.js';
import { admittedOf } from '../../../router-image/redistribution.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { LS_INFINITY } from './route.js';
import type { Topology } from './topology.js';
import { areaTypeOf, isNssa } from '../../model/wiring.js';

export interface Advert extends ExternalRange {
  router: number;
  /** The NSSA of a type-7 LSA; null for a type-5. */
  nssa: number | null;
  /** RFC 3101's P bit. */
  propagate: boolean;
}

/** Prefixes that all have the same adverts. */
export interface Block extends PrefixRange {
  adverts: Advert[];
}

/** Where a run of prefixes of one length starts or ends. */
interface Edge {
  advert: Advert | null;
  length: number;
  at: number;
  opens: boolean;
}

/** RFC 3101 §2.3: an internal address if there is one, else that of an active interface. */
function forwardingAddressIn({ network }: Topology, router: number, nssa: number): number {
  const { stubs, interfaces } = network.routers[router].config;
  if (stubs[0].area === nssa) return stubs[0].address;
  const ends = network.endsOf(router);
  return (
    interfaces.find(({ area, unnumbered }, index) => area === nssa && !unnumbered && ends[index].carrier)
      ?.address ?? 0
  );
}

/** RFC 2328 §12.4.4, RFC 3101 §2.4 and §2.7. */
export function ownAdverts(topology: Topology, router: number): Advert[] {
  const { kind, config } = topology.network.routers[router];
  const areas = topology.attachments[router].map(({ id }) => id);
  const externals = admittedOf(config).filter(({ metric }) => metric < LS_INFINITY);
  const inNormal = areas.some((area) => topology.isNormal(router, area));
  const adverts: Advert[] = inNormal
    ? externals.map((range) => ({ ...range, router, nssa: null, propagate: false }))
    : [];
  for (const nssa of areas.filter((area) => isNssa(areaTypeOf(config, area)))) {
    const chosen = inNormal ? 0 : forwardingAddressIn(topology, router, nssa);
    for (const range of externals) {
      const forwardingAddress = range.forwardingAddress || chosen;
      if (inNormal || forwardingAddress)
        adverts.push({ ...range, forwardingAddress, router, nssa, propagate: !inNormal });
    }
    const area = config.areas.find(({ id }) => id === nssa);
    if (
      topology.isBorder(router) &&
      area?.type === 'nssa' &&
      !ROUTER_KINDS[kind].departures.nssaDefaultAsSummary &&
      !externals.some((range) => contains(range, 0, 0))
    ) {
      const everything = { address: 0, length: 0, count: 1, forwardingAddress: 0, tag: 0 };
      adverts.push({
        ...everything,
        metric: area.defaultCost,
        metricType: 2,
        router,
        nssa,
        propagate: false,
      });
    }
  }
  return adverts;
}

/** Cuts the adverts at each other's edges, and so that each of `singles` that they hold is a block by itself. */
export function intoBlocks(adverts: readonly Advert[], singles: readonly Prefix[] = []): Block[] {
  const edgesOf = (range: PrefixRange, advert: Advert | null): Edge[] => [
    { advert, length: range.length, at: range.address, opens: true },
    { advert, length: range.length, at: addressAt(range, range.count), opens: false },
  ];
  const edges = [
    ...adverts.flatMap((advert) => edgesOf(advert, advert)),
    ...singles.flatMap((prefix) => edgesOf({ ...prefix, count: 1 }, null)),
  ];
  edges.sort((a, b) => a.length - b.length || a.at - b.at);
  const blocks: Block[] = [];
  const open = new Set<Advert>();
  edges.forEach(({ advert, length, at, opens }, index) => {
    if (advert && opens) open.add(advert);
    else if (advert) open.delete(advert);
    if (open.size === 0 || edges[index + 1].at === at) return;
    const count = (edges[index + 1].at - at) / 2 ** (32 - length);
    blocks.push({ address: at, length, count, adverts: [...open] });
  });
  return blocks;
}
