/** From listings to the network that they describe. */

import { parseAddress } from '../../../router-image/ospf/address.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import * as wire from '../../../router-image/ospf/wire/lsa.js';
import { InputError } from '../../errors.js';
import { UnionFind } from '../../model/union-find.js';
import { listed } from '../../schema/wording.js';
import { AddressBook } from '../analysis/address-book.js';
import type { SeenTopology } from '../analysis/analysis.js';
import { about } from '../analysis/left-out.js';
import { topologyOf } from '../analysis/topology.js';
import { chosenDatabases } from './instances.js';
import type { Database } from './listing.js';
import { mergeDatabases } from './merge.js';
import { readListing } from './read.js';

const commandsOf = (databases: Database[]): string =>
  [...new Set(databases.map(({ dialect }) => dialect.commands))].join('; or ');

/** Most routers print one type of LSA for each command, and the router-LSAs show which others there should be. */
function missingTypes(databases: Database[]): string[] {
  const lsas = databases.flatMap((each) => each.lsas);
  const types = new Set(lsas.map(({ type }) => type));
  const routers = lsas.flatMap(({ body }) => (body.kind === 'router' ? [body] : []));
  const missing = [
    !types.has(wire.NETWORK_LSA) &&
      routers.some(({ links }) => links.some(({ type }) => type === LINK.transit)) &&
      'LANs but no network-LSAs',
    !types.has(wire.SUMMARY_LSA) &&
      routers.some(({ flags }) => flags & ROUTER_FLAG.abr) &&
      'ABRs but no summary-LSAs',
    !types.has(wire.EXTERNAL_LSA) &&
      !types.has(wire.NSSA_LSA) &&
      routers.some(({ flags }) => flags & ROUTER_FLAG.asbr) &&
      'ASBRs but no externals',
    routers.length === 0 && 'no router-LSAs',
  ].filter((each) => each !== false);
  return missing.length === 0
    ? []
    : [`There are ${listed(missing)}. A whole listing is the output of ${commandsOf(databases)}.`];
}

/** A dead router's LSAs stay for up to an hour. Only the largest piece, and those of the listing routers, are kept. */
function reachablePart(
  seen: SeenTopology,
  viewers: Set<number | null>,
): { seen: SeenTopology; notes: string[] } {
  const joined = new UnionFind();
  const pieceOf = (router: string): number => joined.find(parseAddress(router) ?? 0);
  const segments = [...seen.links, ...seen.lans].map(({ ends }) => ends.map(({ router }) => router));
  const linked = new Set(segments.flat());
  for (const routers of [...segments, ...seen.virtualLinks.map((each) => each.routers)])
    for (const router of routers) joined.union(pieceOf(router), pieceOf(routers[0]));
  const sizes = new Map<number, number>();
  for (const router of linked) sizes.set(pieceOf(router), (sizes.get(pieceOf(router)) ?? 0) + 1);
  const largest = [...sizes].sort((a, b) => b[1] - a[1]).at(0)?.[0];
  const kept = new Set([largest, ...[...viewers].map((id) => joined.find(id ?? 0))]);
  const stays = ({ router }: { router: string }): boolean => kept.has(pieceOf(router));
  const gone = new Set(seen.routers.filter((each) => each.seen && !stays(each)));
  return {
    seen: {
      ...seen,
      routers: seen.routers.filter((each) => !gone.has(each) && (stays(each) || !linked.has(each.router))),
      links: seen.links.filter(({ ends }) => stays(ends[0])),
      lans: seen.lans.filter(({ ends }) => stays(ends[0])),
      virtualLinks: seen.virtualLinks.filter(({ routers }) => stays({ router: routers[0] })),
    },
    notes: about(
      'These routers are unreachable, and are left out with their links and routes',
      [...gone].map(({ name }) => name),
    ),
  };
}

export function topologyOfListings(
  files: { file: string; text: string }[],
  instance: unknown,
): { seen: SeenTopology; warnings: string[] } {
  const warnings: string[] = [];
  const databases = files.flatMap(({ file, text }) => {
    const listing = readListing(text, file);
    const { chosen, notes } = chosenDatabases(file, listing.databases, instance);
    warnings.push(...listing.warnings, ...notes, ...(chosen.length === 0 ? [`${file} holds no LSA.`] : []));
    return chosen;
  });
  const { lsdb, notes } = mergeDatabases(databases);
  const whole = topologyOf({
    lsdb,
    nowMs: 0,
    views: [],
    addressBook: new AddressBook(new Map()),
    isComplete: true,
  });
  const reachable = reachablePart(whole, new Set(databases.map(({ viewer }) => viewer)));
  const missing = databases.length > 0 ? missingTypes(databases) : [];
  if (reachable.seen.links.length + reachable.seen.lans.length === 0) {
    const causes = [...warnings, ...missing, ...(missing.length === 0 ? (whole.leftOut ?? []) : [])];
    throw new InputError(
      [`${listed(files.map(({ file }) => file))}: no link between two routers is listed.`, ...causes].join(
        ' ',
      ),
    );
  }
  const unaddressed = databases.some(({ dialect }) => dialect.withoutAddresses)
    ? [
        'BIRD lists no addresses of interfaces. A link keeps a /30 or /31 that both its ends advertise, and the ends of links and LANs are numbered afresh.',
      ]
    : [];
  return {
    seen: reachable.seen,
    warnings: [...warnings, ...missing, ...notes, ...unaddressed, ...reachable.notes],
  };
}
