/** How each daemon is read from outside, by the name that it gives `supervise`. */

import { readBirdListing } from './bird/listing.js';
import { BirdLog } from './bird/log.js';
import type { LogReader, SpfCount } from './daemon-log.js';
import { readFrrListing } from './frr/listing.js';
import { FrrLog } from './frr/log.js';
import { FrrSpfCount } from './frr/spf-count.js';
import type { ListingReader } from './listing.js';

interface ObservedDaemon {
  Log: new () => LogReader;
  SpfCount?: new (root: string) => SpfCount;
  readListing: ListingReader;
}

export const OBSERVED_DAEMONS: Record<string, ObservedDaemon | undefined> = {
  frr: { Log: FrrLog, SpfCount: FrrSpfCount, readListing: readFrrListing },
  bird: { Log: BirdLog, readListing: readBirdListing },
};
