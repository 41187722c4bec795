/** Every key under `ospf`: one row each, named as in `OspfSettings`. A scenario drops the "Ms". */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { mechanism, nullable } from '../fields/composites.js';
import type { Fields } from '../fields/field.js';
import { duration } from '../fields/quantities.js';
import { flag, integer } from '../fields/scalars.js';
import { authentication } from './authentication.js';
import { MECHANISM_KEYS } from './mechanisms.js';

const HOUR_MS = 3_600_000;

export const OSPF_KEYS = {
  helloIntervalMs: duration(10, 65_535_000).or('10s').help('Between Hellos. It may be below a second.'),
  deadIntervalMs: duration(20, 4 * 65_535_000)
    .or('40s')
    .help('The silence after which a neighbour is given up. Four Hello intervals unless it is set.'),
  retransmitIntervalMs: duration(10, HOUR_MS).or('5s').help('Before an unacknowledged LSA is sent again.'),
  transmitDelayMs: duration(0, HOUR_MS / 2)
    .or('1s')
    .help("Added to an LSA's age at each hop."),
  ackDelayMs: duration(0, HOUR_MS)
    .or('500ms')
    .help('How long an acknowledgement waits for company; at most half the retransmit interval is used.'),
  minLsIntervalMs: duration(0, HOUR_MS / 2)
    .or('5s')
    .help('The least time between two originations of one LSA.'),
  minLsArrivalMs: duration(0, HOUR_MS / 2)
    .or('1s')
    .help('An instance that follows the last one sooner is dropped.'),
  refreshIntervalMs: duration(1000, HOUR_MS - 60_000)
    .or('30m')
    .help('The age at which a router renews its LSAs.'),
  spreadRefresh: flag.or(false).help('Spreads first refreshes over the interval, as in a network long up.'),
  authentication: authentication.help('How packets are authenticated.'),
  opaque: flag.or(true).help('Takes part in flooding opaque LSAs (RFC 5250).'),
  trafficEngineering: mechanism({
    reroutedLinks: integer(0, 1000)
      .or(0)
      .help("How many of its other links' TE LSAs a router changes when an adjacency comes or goes."),
  }).help('Originates a TE LSA for each interface (RFC 3630).'),
  inputQueue: integer(1, 1_000_000).or(2000).help('Packets that may wait in an input queue.'),
  maxLsasPerUpdate: nullable(integer(1, 10_000)).help('LSAs in one update; null fills it to the MTU.'),
  originationDelayMs: duration(0, 60_000)
    .or('0s')
    .help('What a router originates within this time goes out together.'),
  ...MECHANISM_KEYS,
} satisfies Fields<OspfSettings>;

/** Keys that belong to a whole router, and would do nothing on a link. */
export const ROUTER_WIDE_KEYS: (keyof OspfSettings)[] = [
  'minLsIntervalMs',
  'refreshIntervalMs',
  'spreadRefresh',
  'inputQueue',
  'originationDelayMs',
  'spfThrottle',
  'refresh',
];
