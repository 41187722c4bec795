import { addressAt } from '../../../../router-image/ospf/address.js';
import type { PrefixRange } from '../../../../router-image/ospf/address.js';
import { linesLeftOut } from '../../../../router-image/peers/bird/user-lines.js';
import type { KnownFaults, PeerDefinition, Restrictions } from '../definition.js';
import { anyValue, cautionsOfBfd, COMMON_RULES, plainKeyOnly, wholeSeconds } from '../setting-rules.js';
import { OBSERVED, SUPERVISOR, SUPERVISOR_COMMANDS } from '../supervised.js';

const restrictions: Restrictions = {
  settings: {
    ...COMMON_RULES,
    helloIntervalMs: ({ helloIntervalMs }) => wholeSeconds(helloIntervalMs, 1, 65_535),
    retransmitIntervalMs: ({ retransmitIntervalMs }) => wholeSeconds(retransmitIntervalMs, 2, 3600),
    gracefulRestart: (settings) =>
      settings.gracefulRestart?.strict === false
        ? '"strict": true only'
        : COMMON_RULES.gracefulRestart(settings),
    authentication: plainKeyOnly,
    redistributionLimit: anyValue,
  },
  routerWideSettings: ['minLsArrivalMs', 'opaque', 'gracefulRestart'],
  networkType: (type) =>
    type === 'point-to-multipoint' &&
    'BIRD hears no multicast on a "point-to-multipoint" network, so it would find no neighbour.',
  defaultCost: ({ type, defaultCost }) =>
    type !== 'normal' && defaultCost === 0 && 'BIRD takes a "defaultCost" from 1.',
};

/** The first address of each block and the one after its last: 0.0.0.0/8, 127.0.0.0/8 and 224.0.0.0/4. */
const SPECIAL_BLOCKS = [
  [0, 1],
  [127, 128],
  [224, 240],
].map((octets) => octets.map((octet) => octet * 2 ** 24));

const isSpecial = (range: PrefixRange): boolean =>
  range.length > 1 &&
  SPECIAL_BLOCKS.some(([from, to]) => range.address < to && addressAt(range, range.count) > from);

/** These are in BIRD 2.0 and 3.1, unless they name a version. test/interop/faults.ts reproduces them. */
const knownFaults: KnownFaults = {
  setting: (name, settings) => cautionsOfBfd('BIRD', name, settings),
  gracefulRestart: [
    'BIRD flushes its own router-LSA at the end of a graceful restart, if its adjacencies come back within 5 s. ' +
      'Other routers then lose their routes through it for some seconds.',
    'After a graceful restart, BIRD 3 passes no route change to its kernel until its next scan of the table, ' +
      'up to 60 s later. Convergence times include that wait.',
  ],
  virtualLink: (farTypes) =>
    farTypes.some((type) => type !== 'broadcast') &&
    'BIRD brings a virtual link up only if the last hop to the far end has the "networkType" "broadcast"',
  prefixes: (ranges) =>
    ranges.some(isSpecial) && 'BIRD takes no route in 0.0.0.0/8, 127.0.0.0/8 or 224.0.0.0/4',
};

export const bird: PeerDefinition<'bird'> = {
  title: 'BIRD',
  program: {
    ...SUPERVISOR,
    name: 'bird',
    entryPoint: 'router-image/peers/bird/main',
    idleBytes: 14e6,
    bytesPerRoute: 700,
  },
  peer: {
    debianPackage: 'bird2',
    programs: ['bird'],
    client: 'birdc',
    linesLeftOut,
    restrictions,
    knownFaults,
  },
  commands: SUPERVISOR_COMMANDS,
  reports: OBSERVED,
  departures: {
    loopbackWithoutCarrier: true,
    needsPeerAddress: true,
    noDiscardRoutes: 'for-any-range',
    mayResetNeighbors: true,
    prefersOwnExternals: true,
  },
};
