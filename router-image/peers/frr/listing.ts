import { parseAddress } from '../../ospf/address.js';
import { AS_SCOPE } from '../../ospf/host.js';
import type { PathType } from '../../ospf/host.js';
import { MAX_AGE } from '../../ospf/wire/lsa.js';
import { Console } from '../console.js';
import type { ListedLsa, ListedRoute, ListingReader } from '../listing.js';
import { END_OF_ANSWER, OSPFD_SOCKET } from './vty.js';

const ROUTE = /^N (IA|E1|E2)? +([\d.]+)\/(\d+) +\[(\d+)(?:\/(\d+))?\]/gm;
const PATH_TYPES: Record<string, PathType> = { IA: 'inter-area', E1: 'external-1', E2: 'external-2' };

/** A heading with its area, or an LSA's ID, router, age and sequence number. */
const DATABASE_LINE =
  /^ +(\S.*? (?:Link States|Opaque-LSA))(?: \(Area ([\d.]+))?|^([\d.]+) +([\d.]+) +(\d+) 0x(\w+)/gm;
const LSA_TYPES: Record<string, number | undefined> = {
  'Router Link States': 1,
  'Net Link States': 2,
  'Summary Link States': 3,
  'ASBR-Summary Link States': 4,
  'AS External Link States': 5,
  'NSSA-external Link States': 7,
  'Area-Local Opaque-LSA': 10,
  'AS-external Opaque-LSA': 11,
};

const numberOf = (address: string): number => parseAddress(address) ?? 0;

export function frrRoutes(text: string): ListedRoute[] {
  return Array.from(text.matchAll(ROUTE), ([, type, address, length, cost, type2Cost = 0]) => ({
    address: numberOf(address),
    length: Number(length),
    type: PATH_TYPES[type] ?? 'intra-area',
    cost: Number(cost),
    type2Cost: Number(type2Cost),
  }));
}

export function frrLsas(text: string): ListedLsa[] {
  const lsas: ListedLsa[] = [];
  let [type, scope]: [number | undefined, number] = [undefined, AS_SCOPE];
  for (const [, heading, area, id, router, age, sequence] of text.matchAll(DATABASE_LINE)) {
    if (heading) [type, scope] = [LSA_TYPES[heading], area ? numberOf(area) : AS_SCOPE];
    else if (type && Number(age) < MAX_AGE)
      lsas.push({
        scope,
        type,
        id: numberOf(id),
        advertisingRouter: numberOf(router),
        sequence: parseInt(sequence, 16) | 0,
      });
  }
  return lsas;
}

/** As text, since FRR builds a JSON answer whole, in many times the memory. */
export const readFrrListing: ListingReader = async (root, signal) => {
  const vty = await Console.open(`${root}${OSPFD_SOCKET}`, END_OF_ANSWER, signal);
  signal.addEventListener('abort', () => vty.close());
  try {
    return {
      routes: frrRoutes(await vty.ask('show ip ospf route\0')),
      lsas: frrLsas(await vty.ask('show ip ospf database\0')),
    };
  } finally {
    vty.close();
  }
};
