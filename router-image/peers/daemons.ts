/** How each daemon is read from outside, by the name that it gives `supervise`. */

import { readBirdListing } from './bird/listing.js';
import { BirdLog } from './bird/log.js';
import type { LogReader, SpfCount } from './daemon-log.js';
import { readFrrListing } from './frr/listing.js';
import { FrrLog } from './frr/log.js';
import { FrrSpfCount } from './frr/spf-count.js';
import type { ListingReader } from './listing.js';
import type { RouterOutline } from './shared-log.js';

interface ObservedDaemon {
  Log: new () => LogReader;
  SpfCount?: new (root: string) => SpfCount;
  readListing: ListingReader;
  /** On its other OSPF sockets it only sends. The kernel fills those with copies, whose loss is none. */
  readsSocket(isOldest: boolean, outline: RouterOutline): boolean;
}

export const OBSERVED_DAEMONS: Record<string, ObservedDaemon | undefined> = {
  frr: {
    Log: FrrLog,
    SpfCount: FrrSpfCount,
    readListing: readFrrListing,
    // FRR 10 then opens one for each interface.
    readsSocket: (isOldest) => isOldest,
  },
  bird: {
    Log: BirdLog,
    readListing: readBirdListing,
    // As an ABR it first opens one for virtual links.
    readsSocket: (isOldest, { areas }) => !isOldest || areas === 1,
  },
};
