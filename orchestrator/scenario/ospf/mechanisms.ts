/** The switches under `ospf`: one row each, named as in `OspfSettings`. */

import type { Levels, OspfSettings, Refresh, Throttle } from '../../../router-image/ospf/settings.js';
import { conditional, either, mechanism, nullable, object } from '../fields/composites.js';
import { Field } from '../fields/field.js';
import type { Fields } from '../fields/field.js';
import { bitsPerSecond, duration, percentage, perSecond } from '../fields/quantities.js';
import { choice, flag, integer, label, number } from '../fields/scalars.js';
import type { Written } from '../written.js';

const HOUR_MS = 3_600_000;
const MOST = 10_000_000;

const time = (fallback: string, help: string, minMs = 0): Field<number> =>
  duration(minMs, HOUR_MS).or(fallback).help(help);

function levels(field: Field<number>, low: unknown, high: unknown, help: string): Field<Levels> {
  const both = {
    low: field.or(low).help('For low congestion.'),
    high: field.or(high).help('For high congestion.'),
  };
  return object(both).or({}).help(help);
}

/** A switch with one value, which `true` sets to `usual` and `false` to `off`. */
function valued<T, Off>(field: Field<T>, usual: unknown, off: Off, offAs: unknown = false): Field<T | Off> {
  const given = (written: unknown): unknown => (written === true ? usual : written);
  return new Field(
    either(flag, field).schema,
    (written) => (written === false ? off : field.read(given(written))),
    (written) => (written === false ? offAs : field.fill(given(written))),
  ).or(offAs);
}

const throttle = (start: string, increment: string): Fields<Throttle> => ({
  startMs: time(start, 'The wait after a quiet spell.'),
  incrementMs: time(increment, 'The first hold time, which doubles each time that it delays something.'),
  maxMs: time('5s', 'The longest hold time. Twice this without an event starts it over.'),
});

const rfc8405 = object({
  algorithm: choice(['rfc8405']).help('Selects the state machine of RFC 8405.'),
  initialMs: time('50ms', 'The delay when QUIET.'),
  shortMs: time('200ms', 'The delay in SHORT_WAIT.'),
  longMs: time('5s', 'The delay in LONG_WAIT.'),
  learnMs: time('500ms', 'From the first event to LONG_WAIT.'),
  holdDownMs: time('10s', 'From the last event to QUIET.'),
});

const exponential = object({
  algorithm: choice(['exponential']).or('exponential').help('Selects exponential hold-down.'),
  ...throttle('0s', '50ms'),
});

const isRfc8405 = {
  type: 'object',
  required: ['algorithm'],
  properties: { algorithm: { const: 'rfc8405' } },
};

const spfAlgorithms = conditional<OspfSettings['spfThrottle']>(
  [
    {
      name: 'exponential',
      when: { not: isRfc8405 },
      fits: (all) => all.algorithm !== 'rfc8405',
      field: exponential,
    },
    { name: 'rfc8405', when: isRfc8405, fits: (all) => all.algorithm === 'rfc8405', field: rfc8405 },
  ],
  {},
  'an object with "start", "increment" and "max"',
);

/** An object that may also be written as `true`, or as the value of its first key. */
function abbreviated<T>(field: Field<T>, key: string, names: string[], usual: string, off: string): Field<T> {
  const whole = (written: unknown): Written =>
    typeof written === 'object' ? (written as Written) : { [key]: written === true ? usual : written || off };
  return new Field(
    either(flag, choice(names), field).schema,
    (written) => field.read(whole(written)),
    (written) => field.fill(whole(written)),
  ).or(off);
}

const STRATEGIES = ['per-lsa', 'sweep', 'group'] as const;

const refresh = object({
  strategy: choice(STRATEGIES).or('group').help('Each LSA on its own timer, all at once, or in groups.'),
  groupMs: time('240s', 'Between groups, give or take a tenth.', 1000),
}).map(({ strategy, groupMs }): Refresh => (strategy === 'group' ? { strategy, groupMs } : { strategy }));

export const MECHANISM_KEYS = {
  packetPriority: valued(
    choice(['none', 'hello', 'hello-ack', 'three-class']),
    'hello-ack',
    'none' as const,
    'none',
  ).help('Which packets go ahead of the others, on receipt and on sending (RFC 4222 §2(1)).'),
  anyPacketLiveness: flag
    .or(false)
    .help('Any unicast packet shows that a neighbour is alive (RFC 4222 §2(2)).'),
  retransmitBackoff: mechanism({
    factor: number(1, 100).or(2).help('Each wait is this many times the one before.'),
    maxMs: time('40s', 'The longest wait.', 10),
  }).help('Each retransmission of an LSA waits longer than the last (RFC 4222 §2(3)).'),
  lsaGap: mechanism({
    high: integer(0, MOST).or(20).help('With more LSAs unacknowledged, the gap grows.'),
    low: integer(1, MOST).or(10).help('With fewer, it shrinks.'),
    factor: number(1, 100).or(2).help('By how much.'),
    periodMs: time('1s', 'Between changes.', 10),
    minMs: time('20ms', 'The shortest gap.', 0.01),
    maxMs: time('1s', 'The longest gap.', 0.01),
    lsas: integer(1, MOST).or(1).help('How many LSAs one gap lets out.'),
  }).help('Spaces out the LSAs to a neighbour that falls behind (RFC 4222 §2(4)).'),
  adjacencyLimit: valued(integer(1, 10_000), 4, null).help(
    'The most database exchanges at once; true is 4 (RFC 4222 §2(5)).',
  ),
  marking: mechanism({
    dscp: integer(0, 63).or(56).help('Other packets carry 48.'),
    serveFirst: flag.or(true).help('A link that has a "rate" serves marked packets first.'),
  })
    .map((marking) => marking && { tos: marking.dscp << 2, serveFirst: marking.serveFirst })
    .help('A DSCP of their own for Hellos and acknowledgements (RFC 4222 Appendix C(1)).'),
  gradualFlush: mechanism({ rate: perSecond.or('100/s').help('LSAs purged.') })
    .map((flush) => flush && { lsasPerSecond: flush.rate })
    .help('Purges the LSAs of an old router ID at a set rate (RFC 4222 Appendix C(3)).'),
  congestionDetection: mechanism({
    queue: levels(integer(1, MOST), 100, 500, 'Packets waiting.'),
    missedHellos: levels(integer(1, 20), 5, 15, "Missed out of a neighbour's last 20."),
    retransmissions: levels(integer(1, MOST), 200, 2000, 'LSAs sent again within a second.'),
    holdMs: time('5s', 'A level falls only after nothing has called for it this long.'),
  }).help('Judges congestion as none, low or high. The switches that act on the level turn it on.'),
  congestionSignal: mechanism({
    encoding: choice(['lls', 'choke']).or('lls').help("In a Hello's LLS block, or in a link-local LSA."),
    gap: levels(duration(0, HOUR_MS), '20ms', '100ms', 'Between updates to a neighbour that has signalled.'),
  })
    .map((signal) => signal && { encoding: signal.encoding, gapMs: signal.gap })
    .help('Tells neighbours of congestion, and goes easy on those that tell of theirs.'),
  floodWindow: mechanism({
    max: integer(1, MOST).or(200).help('Halved under low congestion, and quartered under high.'),
    min: nullable(integer(1, MOST)).help(
      'If set, the window starts here, and follows how promptly acknowledgements come.',
    ),
  }).help('Limits the unacknowledged LSAs on an interface.'),
  floodOrder: flag
    .or(false)
    .help('Floods intra-area changes first, then inter-area, external and unchanged LSAs.'),
  congestionBackoff: mechanism({
    retransmitFactor: levels(number(1, 100), 2, 4, 'Multiplies the retransmit interval.'),
    spfIntervalMs: time('10s', 'The least time between SPF runs under high congestion.'),
  }).help('Retransmits and runs SPF less often under congestion.'),
  adjacencyBreakInterval: either(flag, duration(20, 24 * HOUR_MS))
    .or(false)
    .map((given) => (given === false ? null : { intervalMs: given === true ? null : given }))
    .help('Under high congestion, how long a neighbour may be silent; true is four dead intervals.'),
  databaseBackup: flag.or(false).help("Others' LSAs and the interfaces' roles survive a restart."),
  outOfBandResync: mechanism({ timeoutMs: time('60s', 'The longest that it may take.', 1000) }).help(
    "After a quick restart, resynchronises without leaving the neighbours' LSAs (RFC 4811, RFC 4812).",
  ),
  gracefulRestart: mechanism({
    periodMs: duration(1000, HOUR_MS / 2)
      .or('120s')
      .help('The grace period asked for.'),
    strict: flag.or(true).help('As a helper, gives up when the topology changes.'),
  }).help('Restarts without a change of routes, and helps neighbours to (RFC 3623).'),
  parallelLinkFlooding: flag.or(false).help('Floods once to each neighbour, not once on each link.'),
  controlRateLimit: mechanism({
    share: percentage.or('25%').help('Of the "rate" of the link. A link without one has no ceiling.'),
    rate: nullable(bitsPerSecond).help('A ceiling that is used in place of the share.'),
  })
    .map((limit) => limit && { share: limit.share, bitsPerSecond: limit.rate })
    .help("A ceiling on OSPF's traffic on a link."),
  adjacencyShedding: mechanism({
    afterMs: time('10s', 'How long high congestion must have lasted.'),
    restoreGapMs: time('5s', 'Between one adjacency and the next, once congestion is over.'),
  }).help('Under extreme congestion, drops the adjacencies of low priority for a while.'),
  adjacencyPriority: nullable(choice(['high', 'low'])).help(
    'Of the adjacencies on an interface. Unless it is set, "routerGroups" decides, or else it is high.',
  ),
  flapDamping: mechanism({
    halfLifeMs: time('30s', 'Each flap adds 1 to a penalty, which halves in this time.', 10),
    suppress: number(0.01, 1000).or(2.5).help('At this penalty the interface or adjacency is held down.'),
    reuse: number(0.01, 1000).or(1).help('At this one it is let up.'),
    maxMs: time('2m', 'The longest hold.', 10),
  }).help('Holds down an interface or adjacency that flaps, the longer the worse it does.'),
  incrementalSpf: flag
    .or(false)
    .help('Keeps the shortest-path tree, and works out only what a change affects.'),
  spfThrottle: abbreviated(
    spfAlgorithms,
    'algorithm',
    ['exponential', 'rfc8405'],
    'exponential',
    'exponential',
  ).help('Spaces SPF runs out while changes keep coming. It is always on.'),
  lsaThrottle: mechanism(throttle('0s', '1100ms')).help(
    'Spaces out the instances of each LSA, in place of "minLsInterval".',
  ),
  refresh: abbreviated(refresh, 'strategy', [...STRATEGIES], 'group', 'per-lsa').help(
    'When a router refreshes its LSAs.',
  ),
  floodPacingMs: valued(duration(0.01, 60_000), '33ms', null).help(
    'How long new LSAs wait to share a packet; true is 33 ms.',
  ),
  retransmitPacingMs: valued(duration(0.01, 60_000), '66ms', null).help(
    'The same for retransmissions; true is 66 ms.',
  ),
  floodReduction: mechanism({
    forcedIntervalMs: nullable(duration(1000)).help('Refreshes this seldom all the same; null never does.'),
  }).help('LSAs carry DoNotAge and are not refreshed, if every router has this on (RFC 4136).'),
  externalLimit: mechanism({
    lsas: integer(1, MOST).or(10_000).help('The most external LSAs in the database.'),
    exitAfterMs: nullable(duration(1000)).help('When to try to leave overflow; null waits for a restart.'),
  }).help('At the limit a router refuses new externals and flushes its own (RFC 1765).'),
} satisfies Partial<Fields<OspfSettings>>;

/** The plan turns it into `adjacencyPriority`; a router never sees it. */
export const routerGroups = mechanism({
  name: nullable(label()).help("The router's group. Routers without one are grouped by nearness."),
  size: integer(1, 10_000).or(10).help('The most routers in a group that is found automatically.'),
}).help('Gives low priority to links between groups, and to all but one of parallel links.');
