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
  /** Whether its first OSPF socket only sends. The kernel fills that with copies, whose loss is none. */
  hasUnreadSocket?(outline: RouterOutline): boolean;
}

export const OBSERVED_DAEMONS: Record<string, ObservedDaemon | undefined> = {
  frr: { Log: FrrLog, SpfCount: FrrSpfCount, readListing: readFrrListing },
  bird: {
    Log: BirdLog,
    readListing: readBirdListing,
    // As an ABR it opens one for virtual links.
    hasUnreadSocket: ({ areas }) => areas > 1,
  },
};
