/** The protocol's keys under `ospf`: one row each, named as in `OspfSettings`. A scenario drops the "Ms". */

import { DEFAULT_SETTINGS as USUAL } from '../../../router-image/ospf/settings.js';
import type { InterfaceSettings, RouterSettings } from '../../../router-image/ospf/settings.js';
import { mechanism, nullable } from '../../schema/fields/composites.js';
import type { Field, Fields } from '../../schema/fields/field.js';
import { duration, formatDuration } from '../../schema/fields/quantities.js';
import { choice, flag, integer, label } from '../../schema/fields/scalars.js';
import { authentication } from './authentication.js';
import { refresh, spfThrottle } from './strategies.js';

const HOUR_MS = 3_600_000;

const time = (usualMs: number, minMs: number, maxMs: number): Field<number> =>
  duration(minMs, maxMs).or(formatDuration(usualMs));

const INTERFACE_KEYS = {
  helloIntervalMs: time(USUAL.helloIntervalMs, 10, 65_535_000).help(
    'Between Hellos. It may be below a second.',
  ),
  deadIntervalMs: time(USUAL.deadIntervalMs, 20, 4 * 65_535_000).help(
    'The silence after which a neighbour is given up. Four Hello intervals unless it is set.',
  ),
  retransmitIntervalMs: time(USUAL.retransmitIntervalMs, 10, HOUR_MS).help(
    'Before an unacknowledged LSA is sent again.',
  ),
  transmitDelayMs: time(USUAL.transmitDelayMs, 0, HOUR_MS / 2).help("Added to an LSA's age at each hop."),
  ackDelayMs: time(USUAL.ackDelayMs, 0, HOUR_MS).help(
    'How long an acknowledgement waits for others; at most half the retransmit interval is used.',
  ),
  minLsArrivalMs: time(USUAL.minLsArrivalMs, 0, HOUR_MS / 2).help(
    'An instance that follows the last one sooner is dropped.',
  ),
  authentication: authentication.help('How packets are authenticated.'),
  opaque: flag.or(USUAL.opaque).help('Takes part in flooding opaque LSAs (RFC 5250).'),
  trafficEngineering: mechanism({
    reroutedLinks: integer(0, 1000)
      .or(0)
      .help("How many of its other links' TE LSAs a router changes when an adjacency comes or goes."),
  }).help('Originates a TE LSA for each interface (RFC 3630).'),
  bfd: mechanism({
    intervalMs: duration(1, 60_000).or('300ms').help('Between packets. The slower end of a session decides.'),
    multiplier: integer(1, 255).or(3).help('The intervals of silence after which the neighbour gives it up.'),
    offloaded: flag
      .or(false)
      .help("Runs beside the router's work, as on a line card. Otherwise it waits for the same CPU."),
  }).help('Drops a neighbour as soon as a BFD session with it fails (RFC 5880 to 5882).'),
  maxLsasPerUpdate: nullable(integer(1, 10_000)).help('LSAs in one update; null fills it to the MTU.'),
  interfaceQueue: nullable(integer(1, 1_000_000)).help(
    'Packets from one interface that may wait, as in a socket of its own. With null, only "inputQueue" limits them.',
  ),
  outOfBandResync: mechanism({
    timeoutMs: duration(1000, HOUR_MS).or('60s').help('The longest that it may take.'),
  }).help("After a quick restart, resynchronises without leaving the neighbours' LSAs (RFC 4811, RFC 4812)."),
  gracefulRestart: mechanism({
    periodMs: duration(1000, HOUR_MS / 2)
      .or('120s')
      .help('The grace period asked for.'),
    strict: flag.or(true).help('As a helper, gives up when the topology changes.'),
  }).help('Restarts without a change of routes, and helps neighbours to (RFC 3623).'),
  adjacencyPriority: nullable(choice(['high', 'low'])).help(
    'The priority of the adjacencies on an interface. Unless it is set, "routerGroups" decides, or else it is high.',
  ),
} satisfies Fields<Omit<InterfaceSettings, 'mechanisms'>>;

/** Keys that belong to a whole router, and would do nothing on a link. */
export const ROUTER_WIDE_KEYS = {
  minLsIntervalMs: time(USUAL.minLsIntervalMs, 0, HOUR_MS / 2).help(
    'The least time between two originations of one LSA.',
  ),
  refreshIntervalMs: time(USUAL.refreshIntervalMs, 1000, HOUR_MS - 60_000).help(
    'The age at which a router renews its LSAs.',
  ),
  spreadRefresh: flag
    .or(USUAL.spreadRefresh)
    .help('Spreads first refreshes over the interval, as in a network long up.'),
  refresh: refresh.help('When a router refreshes its LSAs.'),
  inputQueue: integer(1, 1_000_000).or(USUAL.inputQueue).help('Packets that may wait in an input queue.'),
  originationDelayMs: time(USUAL.originationDelayMs, 0, 60_000).help(
    'What a router originates within this time goes out together.',
  ),
  originationBatch: integer(1, 10_000)
    .or(USUAL.originationBatch)
    .help('LSAs that are originated and sent before the next packet is looked at.'),
  externalDelayMs: time(USUAL.externalDelayMs, 0, 60_000).help(
    'How long external routes wait after the path to their ASBR has changed.',
  ),
  spfThrottle: spfThrottle.help('Spaces SPF runs out while changes keep coming. It is always on.'),
  redistributionLimit: nullable(integer(0, 1_000_000_000)).help(
    'The most externals that it brings into OSPF, first come first served; null for no limit.',
  ),
} satisfies Fields<Omit<RouterSettings, keyof InterfaceSettings | 'incrementalSpf'>>;

export const PROTOCOL_KEYS = {
  ...INTERFACE_KEYS,
  ...ROUTER_WIDE_KEYS,
  incrementalSpf: flag
    .or(USUAL.incrementalSpf)
    .help('Keeps the shortest-path tree, and works out only what a change affects.'),
};

export interface Grouping {
  name: string | null;
  size: number;
}

/** The plan turns it into `adjacencyPriority`; a router never sees it. */
export const routerGroups = mechanism({
  name: nullable(label()).help("The router's group. Routers without one are grouped by nearness."),
  size: integer(1, 10_000).or(10).help('The most routers in a group that is found automatically.'),
}).help('Gives low priority to links between groups, and to all but one of parallel links.');
