/** From the databases of several routers to one LSDB, as the monitor would hold it. */

import { isDeepStrictEqual } from 'node:util';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import * as wire from '../../../router-image/ospf/wire/lsa.js';
import { InputError } from '../../errors.js';
import { formatCount } from '../../schema/limits.js';
import { about } from '../analysis/left-out.js';
import { Lsdb } from '../analysis/lsdb.js';
import { checkedOptions, encodeLsa } from './encode.js';
import { LSA_TYPE_WORDS } from '../lsa-type-words.js';
import { LISTING_LIMITS, type Database, type ListedLsa } from './listing.js';

const isOfArea = ({ type }: ListedLsa): boolean => type !== wire.EXTERNAL_LSA && type !== wire.AS_OPAQUE_LSA;
const isFlushed = ({ age = 0 }: ListedLsa): boolean => age >= wire.MAX_AGE;

const nameOf = ({ type, id, router }: ListedLsa): string =>
  type === wire.ROUTER_LSA
    ? `${formatAddress(router)}'s router-LSA`
    : `${formatAddress(router)}'s ${LSA_TYPE_WORDS[type] ?? 'opaque'}-LSA ${formatAddress(id)}`;

/** RFC 2328 §13.1, as far as the headers were printed. A whole copy of an instance beats one that was cut short. */
function isNewer(one: ListedLsa, other: ListedLsa): boolean {
  const ranksOf = (lsa: ListedLsa): number[] => [
    lsa.sequence ?? -(2 ** 32),
    lsa.checksum ?? -1,
    Number(isFlushed(lsa)),
    Number(!lsa.partial),
  ];
  const others = ranksOf(other);
  return (
    (ranksOf(one)
      .map((rank, index) => rank - others[index])
      .find((order) => order !== 0) ?? 0) > 0
  );
}

function newestOf(databases: Database[]): { lsas: ListedLsa[]; notes: string[] } {
  const addressed = new Set(
    databases
      .filter(({ dialect }) => !dialect.withoutAddresses)
      .flatMap(({ lsas }) => lsas.filter(({ type }) => type === wire.ROUTER_LSA).map(({ area }) => area)),
  );
  const newest = new Map<string, ListedLsa>();
  const [superseded, undecided] = [new Set<string>(), new Set<string>()];
  const passedOver = new Set<number>();
  for (const { dialect, lsas } of databases) {
    for (const lsa of lsas) {
      if (dialect.withoutAddresses && isOfArea(lsa) && addressed.has(lsa.area)) {
        passedOver.add(lsa.area);
        continue;
      }
      const key = `${isOfArea(lsa) ? lsa.area : ''} ${lsa.type} ${lsa.id} ${lsa.router}`;
      const held = newest.get(key);
      if (!held || isNewer(lsa, held)) newest.set(key, lsa);
      if (held && !held.partial && !lsa.partial && !isDeepStrictEqual(held.body, lsa.body))
        (held.sequence === undefined || lsa.sequence === undefined ? undecided : superseded).add(nameOf(lsa));
    }
    if (newest.size > LISTING_LIMITS.lsas)
      throw new InputError(
        `The listings hold more than ${formatCount(LISTING_LIMITS.lsas)} LSAs, which is the limit.`,
      );
  }
  const notes = [
    ...about('The listings differ in these, and the newest is taken', [...superseded]),
    ...about('The listings differ in these and do not say which is newer, so the first is taken', [
      ...undecided,
    ]),
    ...about(
      "Another listing has the addresses that BIRD's lacks, and is taken in its place for area",
      [...passedOver].map(formatAddress),
    ),
  ];
  return { lsas: [...newest.values()], notes };
}

/** The Options of each area's router-LSAs. Where none shows them, a default route from an ABR marks a stub area. */
function optionsByArea(
  lsas: ListedLsa[],
  checked: Map<ListedLsa, number | null>,
): { options: Map<number, number>; notes: string[] } {
  const options = new Map<number, number>();
  const [areas, withDefault] = [new Set<number>(), new Set<number>()];
  for (const lsa of lsas) {
    const { area, type, body } = lsa;
    if (type === wire.NSSA_LSA || (type === wire.SUMMARY_LSA && 'mask' in body && body.mask === 0))
      withDefault.add(area);
    if (type !== wire.ROUTER_LSA) continue;
    areas.add(area);
    const known = checked.get(lsa) ?? lsa.options;
    if (known !== undefined) options.set(area, known | (options.get(area) ?? 0));
  }
  const guessed = [...areas].filter((area) => area !== BACKBONE && !options.has(area));
  for (const area of guessed) options.set(area, withDefault.has(area) ? 0 : wire.OPTION.external);
  const what =
    'The listing does not give the type of these areas, which is inferred from their default routes and NSSA-LSAs';
  return { options, notes: about(what, guessed.map(formatAddress)) };
}

/** Where most checksums fail, the addresses have been rewritten on purpose. Where few do, those LSAs are damaged. */
function checksumNotes(checked: Map<ListedLsa, number | null>): string[] {
  const failed = [...checked].filter(([, options]) => options === null).map(([lsa]) => nameOf(lsa));
  return failed.length > checked.size / 2
    ? [
        'Most LSAs do not give their printed checksums, as when a listing has been edited. They are taken as they are.',
      ]
    : about(
        'These do not give their printed checksums, so they may be damaged. They are taken as they are',
        failed,
      );
}

export function mergeDatabases(databases: Database[]): { lsdb: Lsdb; notes: string[] } {
  const { lsas, notes } = newestOf(databases);
  const live = lsas.filter((lsa) => !isFlushed(lsa));
  const checkable = live.filter(
    ({ checksum, partial, body }) => checksum !== undefined && !partial && body.kind !== 'opaque',
  );
  const checked = new Map(checkable.map((lsa) => [lsa, checkedOptions(lsa)]));
  const areas = optionsByArea(live, checked);
  const lsdb = new Lsdb();
  for (const lsa of lsas) {
    const { area, type, id, router } = lsa;
    if (isFlushed(lsa) && type !== wire.ROUTER_LSA) continue;
    // A router whose LSA was flushed has no links, whatever its neighbours still say.
    const body = isFlushed(lsa) ? { kind: 'router' as const, flags: 0, links: [] } : lsa.body;
    const bytes = encodeLsa({ ...lsa, body }, areas.options.get(area) ?? wire.OPTION.external);
    lsdb.entryOf(0, lsdb.groupOf(area, type, router), id).install(0, area, bytes, 0, true);
  }
  return {
    lsdb,
    notes: [
      ...notes,
      ...about(
        'These have more entries than are listed, so links may be missing',
        live.filter(({ partial }) => partial).map(nameOf),
      ),
      ...checksumNotes(checked),
      ...about('These are at MaxAge, and are left out', lsas.filter(isFlushed).map(nameOf)),
      ...areas.notes,
    ],
  };
}
