import { parseAddress } from '../../ospf/address.js';
import { AS_SCOPE } from '../../ospf/host.js';
import type { PathType } from '../../ospf/host.js';
import { MAX_AGE } from '../../ospf/wire/lsa.js';
import { Console } from '../console.js';
import type { ListedLsa, ListedRoute, ListingReader } from '../listing.js';
import { LAST_LINE, SOCKET } from './control-socket.js';

/** The brackets hold the preference, the cost and any type-2 cost. */
const ROUTE = /([\d.]+)\/(\d+) +unicast \[.*?\] [ *!]*(I|IA|E1|E2) \(\d+\/(\d+)(?:\/(\d+))?\)/g;
const PATH_TYPES: Record<string, PathType> = {
  I: 'intra-area',
  IA: 'inter-area',
  E1: 'external-1',
  E2: 'external-2',
};

/** A heading, or an LSA's type, ID, router, sequence number and age. */
const DATABASE_LINE =
  /^(?:\d{4}-| )(?:(Global|Area|Link) ?(\S*)$| *([\da-f]{4}) +([\d.]+) +([\d.]+) +([\da-f]{8}) +(\d+))/gm;

const numberOf = (address: string): number => parseAddress(address) ?? 0;

export function birdRoutes(text: string): ListedRoute[] {
  return Array.from(text.matchAll(ROUTE), ([, address, length, type, cost, type2Cost = 0]) => ({
    address: numberOf(address),
    length: Number(length),
    type: PATH_TYPES[type],
    cost: Number(cost),
    type2Cost: Number(type2Cost),
  }));
}

export function birdLsas(text: string): ListedLsa[] {
  const lsas: ListedLsa[] = [];
  let scope: number | null = null;
  for (const [, heading, area, type, id, router, sequence, age] of text.matchAll(DATABASE_LINE)) {
    if (heading) scope = heading === 'Global' ? AS_SCOPE : heading === 'Area' ? numberOf(area) : null;
    else if (scope !== null && Number(age) < MAX_AGE)
      lsas.push({
        scope,
        type: parseInt(type, 16),
        id: numberOf(id),
        advertisingRouter: numberOf(router),
        sequence: parseInt(sequence, 16) | 0,
      });
  }
  return lsas;
}

export const readBirdListing: ListingReader = async (root, signal) => {
  const socket = await Console.open(`${root}${SOCKET}`, LAST_LINE, signal);
  signal.addEventListener('abort', () => socket.close());
  try {
    // The greeting.
    await socket.ask('');
    return {
      routes: birdRoutes(await socket.ask('show route protocol ospf1\n')),
      lsas: birdLsas(await socket.ask('show ospf lsadb ospf1\n')),
    };
  } finally {
    socket.close();
  }
};
