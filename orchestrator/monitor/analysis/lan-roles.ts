import { formatAddress, lengthOf, networkOf } from '../../../router-image/ospf/address.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { OPTION, ROUTER_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { Aggregator } from './aggregator.js';
import type { LanRoles, OriginCounts, Role } from './analysis.js';
import { prefixOf } from './changes.js';
import type { OriginTotals, HelloSender, AreaView } from './area-view.js';

const ROLE_ORDER: Role[] = ['DR', 'BDR', 'regular'];

interface Member {
  id: number;
  name: string;
  role: Role;
  priority: number;
  /** Whether it can bring LSAs from elsewhere onto the LAN. Null if its router-LSA has not been seen. */
  isIngress: boolean | null;
}

export interface Election {
  subnet: string;
  /** Router IDs, where those routers have been heard. */
  designated: number | null;
  backup: number | null;
  helloSenders: [address: number, helloSender: HelloSender][];
}

/** The LAN's election, by the latest Hello that names a DR; null if there is none, as on a point-to-point link. */
export function electionIn(view: AreaView): Election | null {
  const latest = [...view.helloSenders.values()]
    .filter(({ designated }) => designated !== 0)
    .sort((a, b) => b.atMs - a.atMs)
    .at(0);
  if (!latest) return null;
  const length = lengthOf(latest.mask);
  const subnet = networkOf(latest.designated, length);
  return {
    subnet: prefixOf(subnet, latest.mask),
    designated: view.helloSenders.get(latest.designated)?.routerId ?? null,
    backup: view.helloSenders.get(latest.backup)?.routerId ?? null,
    helloSenders: [...view.helloSenders].filter(([address]) => networkOf(address, length) === subnet),
  };
}

function isIngress({ lsdb, nowMs }: Aggregator, area: number, id: number, address: number): boolean | null {
  const entry = lsdb.find(area, ROUTER_LSA, id, id);
  if (!entry) return null;
  const { flags, links } = entry.body() as RouterBody;
  const bringsExternals = (flags & ROUTER_FLAG.abr) !== 0 && (entry.options & OPTION.external) !== 0;
  const leadsElsewhere = links.some(({ type, data }) => type !== LINK.stub && data !== address);
  return entry.isLive(nowMs) && (bringsExternals || leadsElsewhere);
}

function sum(totals: OriginTotals[]): OriginCounts {
  const of = (field: keyof OriginTotals): number => totals.reduce((total, each) => total + each[field], 0);
  const meanLagMs = of('lagged') > 0 ? Number((of('lagMs') / of('lagged')).toFixed(3)) : null;
  return { instances: of('instances'), duplicated: of('duplicated'), meanLagMs };
}

const listOf = (members: Member[]): string =>
  new Intl.ListFormat('en-GB').format(members.map(({ name, role }) => `${name} (${role})`));

function explain(entrances: Member[], expected: boolean | null): string {
  if (expected === null)
    return "Some of this LAN's router-LSAs have not been seen yet. Watch for a whole refresh period.";
  if (entrances.length < 2)
    return 'LSAs from elsewhere have at most one way onto this LAN, so its roles cause no duplicates once its adjacencies have formed.';
  const ways = `LSAs from elsewhere enter through ${listOf(entrances)}.`;
  return expected
    ? `${ways} The BDR floods what it learns elsewhere, and so does the DR, unless it has heard the BDR's copy first.`
    : `${ways} The BDR is not among them, so only the DR floods to all.`;
}

function advise(members: Member[]): string {
  const eligible = members.filter(({ isIngress, priority }) => isIngress && priority > 0);
  const others = members.filter(({ isIngress }) => isIngress === false);
  if (others.length === 0) {
    return 'Every router on this LAN can bring LSAs onto it, so no choice of DR and BDR removes the duplicates.';
  }
  const names = new Intl.ListFormat('en-GB').format(
    eligible.sort((a, b) => a.id - b.id).map(({ name }) => name),
  );
  const raise =
    others.filter(({ priority }) => priority > 0).length < 2 ? ', and a priority above 0 on others' : '';
  return `Set priority 0 on ${names} on this LAN${raise}. That removes the duplicates, and LSAs from elsewhere take one hop more.`;
}

/** RFC 2328 §13.3: only the DR and the BDR flood to all, and each does unless it has heard the other. */
export function lanRolesOf(aggregator: Aggregator, view: AreaView): LanRoles | null {
  const election = electionIn(view);
  if (!election) return null;
  const { designated, backup } = election;
  const members = election.helloSenders.map(([address, { routerId: id, priority }]): Member => ({
    id,
    name: aggregator.addressBook.nameOf(id),
    role: id === designated ? 'DR' : id === backup ? 'BDR' : 'regular',
    priority,
    isIngress: isIngress(aggregator, view.area, id, address),
  }));
  const entrances = members
    .filter((member) => member.isIngress)
    .sort((a, b) => ROLE_ORDER.indexOf(a.role) - ROLE_ORDER.indexOf(b.role) || a.id - b.id);
  const known = members.every((member) => member.isIngress !== null);
  const expected = entrances.length > 1 && entrances.some(({ role }) => role === 'BDR');
  const duplicatesExpected = expected || (known ? false : null);
  const bornAt = (place: boolean | undefined): OriginCounts =>
    sum(
      [...view.origins]
        .filter(([{ id }]) => {
          const member = members.find((each) => each.id === id);
          return (member && member.isIngress === true) === place;
        })
        .map(([, totals]) => totals),
    );
  return {
    subnet: election.subnet,
    designated: designated === null ? null : formatAddress(designated),
    backup: backup === null ? null : formatAddress(backup),
    entrances: entrances.map(({ id, role }) => ({ router: formatAddress(id), role })),
    duplicatesExpected,
    origins: { lan: bornAt(false), entrances: bornAt(true), elsewhere: bornAt(undefined) },
    explanation: explain(entrances, duplicatesExpected),
    advice: expected ? advise(members) : null,
  };
}
