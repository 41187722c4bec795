import { formatAddress, formatPrefix } from '../../../router-image/ospf/address.js';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import type { AreaType } from '../../../router-image/ospf/config.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { NetworkBody, RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import {
  NETWORK_LSA,
  NSSA_LSA,
  OPTION,
  ROUTER_LSA,
  SUMMARY_LSA,
} from '../../../router-image/ospf/wire/lsa.js';
import type { SeenRouter, SeenTopology } from './analysis.js';
import { prefixOf } from './changes.js';
import { electionIn } from './lan-roles.js';
import { leftOutOf } from './left-out.js';
import { stubPrefix, type LsaSource, type RouterLsa, type RouterLsas } from './router-lsas.js';
import { externalsByRouter } from './seen-externals.js';
import { endOf, LinkPairs } from './seen-links.js';
import { SeenSummaries } from './seen-summaries.js';

function lansOf(
  { lsdb, nowMs, views }: LsaSource,
  routerLsas: RouterLsas,
  pairs: LinkPairs,
): SeenTopology['lans'] {
  const elections = views.flatMap((view) => electionIn(view) ?? []);
  return lsdb.live(nowMs, NETWORK_LSA).flatMap((entry) => {
    const { mask, routers } = entry.body() as NetworkBody;
    const { scope, router } = entry.group;
    const ends = [...new Set(routers)].flatMap((id) => {
      const own = routerLsas.get(`${scope} ${id}`);
      const link = own && pairs.linksTo(own, LINK.transit, entry.id).at(0);
      return own && !link ? [] : [endOf(id, link)];
    });
    if (ends.length < 2) return [];
    const subnet = prefixOf(entry.id, mask);
    const backup = elections.find((each) => each.subnet === subnet && each.designated === router.id)?.backup;
    const designated = formatAddress(router.id);
    return [
      { area: formatAddress(scope), subnet, designated, backup: backup ? formatAddress(backup) : null, ends },
    ];
  });
}

/** `samples` has one router-LSA of each area. */
function areaTypesOf({ lsdb, nowMs, views }: LsaSource, samples: RouterLsa[]): Map<number, AreaType> {
  const nssas = new Set(lsdb.live(nowMs, NSSA_LSA).map(({ group }) => group.scope));
  for (const { area, helloSenders } of views)
    if ([...helloSenders.values()].some(({ options }) => options & OPTION.nssa)) nssas.add(area);
  const [withDefault, withOthers] = [new Set<number>(), new Set<number>()];
  lsdb.forEach(
    SUMMARY_LSA,
    (entry) => entry.isLive(nowMs) && (entry.id === 0 ? withDefault : withOthers).add(entry.group.scope),
  );
  const typeOf = ({ area, options }: RouterLsa): AreaType => {
    if (area === BACKBONE || options & OPTION.external) return 'normal';
    const isNssa = nssas.has(area) || (options & OPTION.nssa) !== 0;
    if (withDefault.has(area) && !withOthers.has(area)) return isNssa ? 'totally-nssa' : 'totally-stubby';
    return isNssa ? 'nssa' : 'stub';
  };
  return new Map(samples.map((own) => [own.area, typeOf(own)]));
}

/** A router's stubs, without the subnets of its links, and with that of its ID apart. */
function stubsOf(owns: RouterLsa[], { subnetStubs }: LinkPairs): Pick<SeenRouter, 'idStub' | 'prefixes'> {
  const stubs = owns.flatMap(({ area, links }) =>
    links
      .filter((link) => link.type === LINK.stub && !subnetStubs.has(link))
      .map((link) => ({
        prefix: formatPrefix(stubPrefix(link)),
        area: formatAddress(area),
        cost: link.metric,
      })),
  );
  if (owns.length === 0) return { prefixes: [] };
  const ofId = stubs.find(({ prefix }) => prefix === `${formatAddress(owns[0].id)}/32`);
  return {
    idStub: ofId ? { area: ofId.area, cost: ofId.cost } : null,
    prefixes: stubs.filter((stub) => stub !== ofId),
  };
}

/** An area in which both ends set the V bit. BIRD does not list that, so any that they share will do after those. */
function transitAreaOf(ends: RouterLsa[][], isNormal: (area: number) => boolean): string | null {
  const shared = ends[0].filter(
    ({ area }) => area !== BACKBONE && isNormal(area) && ends[1].some((own) => own.area === area),
  );
  const isMarked = ({ area }: RouterLsa): boolean =>
    ends.flat().every((own) => own.area !== area || own.flags & ROUTER_FLAG.virtual);
  const isUnmarked = ends.flat().every(({ flags }) => !(flags & ROUTER_FLAG.virtual));
  const transit = shared.find(isMarked) ?? (isUnmarked ? shared.at(0) : undefined);
  return transit ? formatAddress(transit.area) : null;
}

/** The network as the live LSAs describe it at the end. */
export function topologyOf(source: LsaSource): SeenTopology {
  const { lsdb, nowMs, addressBook } = source;
  const routerLsas: RouterLsas = new Map();
  const byRouter = new Map<number, RouterLsa[]>();
  const entries = lsdb.live(nowMs, ROUTER_LSA).sort((a, b) => a.group.scope - b.group.scope || a.id - b.id);
  for (const entry of entries) {
    const { scope: area, router } = entry.group;
    const own = { ...(entry.body() as RouterBody), id: router.id, area, options: entry.options };
    routerLsas.set(`${area} ${router.id}`, own);
    byRouter.set(router.id, [...(byRouter.get(router.id) ?? []), own]);
  }
  const externals = externalsByRouter(lsdb, nowMs);
  const pairs = new LinkPairs(routerLsas);
  const links = pairs.links();
  const lans = lansOf(source, routerLsas, pairs);
  const virtual = pairs.pairs(LINK.virtual);
  const named = lsdb.live(nowMs, NETWORK_LSA).flatMap((entry) => (entry.body() as NetworkBody).routers);
  const peers = entries
    .flatMap((entry) => (entry.body() as RouterBody).links)
    .filter(({ type }) => type === LINK.pointToPoint || type === LINK.virtual);
  const ids = new Set([...byRouter.keys(), ...peers.map(({ id }) => id), ...named, ...externals.keys()]);
  const lastIn = new Map([...routerLsas.values()].map((own) => [own.area, own]));
  const types = areaTypesOf(source, [...lastIn.values()]);
  const backboneLinks = virtual.map(({ own, link }) => ({
    area: formatAddress(own.area),
    ends: [endOf(own.id), endOf(link.id)],
  }));
  const summaries = new SeenSummaries(source, routerLsas, { links: [...links, ...backboneLinks], lans });
  const routers = [...ids]
    .sort((a, b) => a - b)
    .map((id) => {
      const owns = byRouter.get(id) ?? [];
      const border = summaries.borderOf(owns);
      return {
        router: formatAddress(id),
        name: addressBook.nameOf(id),
        seen: owns.length > 0,
        ...stubsOf(owns, pairs),
        ...(pairs.drained.has(id) && { drained: true as const }),
        ...(border && { border }),
        externals: externals.get(id) ?? [],
      };
    });
  const leftOut = [...leftOutOf(source, routerLsas, pairs), ...summaries.notes()];
  return {
    areas: [...types].map(([area, type]) => ({ area: formatAddress(area), type })),
    routers,
    links,
    lans,
    virtualLinks: virtual.map(({ own, link, back }) => ({
      routers: [own.id, link.id].map(formatAddress),
      transitArea: transitAreaOf(
        [own.id, link.id].map((id) => byRouter.get(id) ?? []),
        (area) => types.get(area) === 'normal',
      ),
      costs: [link.metric, back?.metric ?? null],
    })),
    ...(leftOut.length > 0 && { leftOut }),
  };
}
