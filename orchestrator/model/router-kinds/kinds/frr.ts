import { DEFAULT_SETTINGS } from '../../../../router-image/ospf/settings.js';
import { FRR_PROGRAMS } from '../../../../router-image/peers/frr/programs.js';
import { linesLeftOut } from '../../../../router-image/peers/frr/user-lines.js';
import { VERSION_LIMITS, whyVersionFails } from '../../../../router-image/peers/frr/versions.js';
import { FRR_WRITABLE_FOLDERS } from '../../../../router-image/peers/system-files.js';
import type { KnownFaults, PeerDefinition, Restrictions } from '../definition.js';
import {
  anyValue,
  cautionsOfBfd,
  COMMON_RULES,
  isWhole,
  plainKeyOnly,
  wholeMilliseconds,
  wholeSeconds,
} from '../setting-rules.js';
import { OBSERVED, SUPERVISOR, SUPERVISOR_COMMANDS } from '../supervised.js';

const restrictions: Restrictions = {
  settings: {
    ...COMMON_RULES,
    helloIntervalMs: ({ helloIntervalMs, deadIntervalMs }) =>
      !(deadIntervalMs === 1000 && isWhole(1000 / helloIntervalMs, 2, 10)) &&
      !isWhole(helloIntervalMs / 1000, 1, 65_535) &&
      'whole seconds, or 100, 125, 200, 250 or 500 ms with a "deadInterval" of 1 s',
    retransmitIntervalMs: ({ retransmitIntervalMs }) => wholeSeconds(retransmitIntervalMs, 1, 3600),
    minLsIntervalMs: ({ minLsIntervalMs }) => wholeMilliseconds(minLsIntervalMs, 5000),
    minLsArrivalMs: ({ minLsArrivalMs }) => wholeMilliseconds(minLsArrivalMs, 600_000),
    opaque: anyValue,
    spfThrottle: ({ spfThrottle }) =>
      !(
        'startMs' in spfThrottle &&
        [spfThrottle.startMs, spfThrottle.incrementMs, spfThrottle.maxMs].every((ms) =>
          isWhole(ms, 0, 600_000),
        )
      ) && '"start", "increment" and "max", in whole milliseconds up to 600 s',
    authentication: (settings) => {
      const { authentication: method } = settings;
      // Debian's build accepts the names of the other HMACs too, and then sends packets without a digest.
      if (method.type.startsWith('hmac') && method.type !== 'hmac-sha256')
        return '"none", "simple", "md5" or "hmac-sha256"';
      return method.type === 'md5' && method.keyId === 0 ? 'a "keyId" from 1' : plainKeyOnly(settings);
    },
  },
  routerWideSettings: ['minLsArrivalMs', 'opaque', 'gracefulRestart'],
  virtualLink: ({ helloIntervalMs }) =>
    helloIntervalMs < 1000 && 'on a virtual link, FRR takes a "helloInterval" of whole seconds.',
  prefix: ({ cost, length }) =>
    cost === 0 && length < 32 && 'FRR advertises only a /32 at cost 0. Give shorter prefixes a "cost".',
  external: ({ length, tag }) =>
    length === 0 && tag !== 0 && 'FRR cannot be given a "tag" for the default route.',
  version: whyVersionFails,
};

const TRANSLATED_METRIC = 20;

/** These are in FRR 8.4 and 10.3. test/interop/faults.ts reproduces them. */
const knownFaults: KnownFaults = {
  setting(name, settings) {
    if (name === 'bfd') return cautionsOfBfd('FRR', name, settings);
    if (name === 'minLsIntervalMs' && settings[name] !== DEFAULT_SETTINGS[name])
      return [
        'FRR applies "minLsInterval" only to opaque LSAs and to changes of its route map. ' +
          'Whatever the value, it originates its other LSAs at once.',
      ];
    return VERSION_LIMITS.filter(({ key, applies }) => key === name && applies(settings)).map(
      ({ message }) => `${message}. A run with a version that cannot honour it is refused.`,
    );
  },
  config: ({ areas, virtualLinks }) => [
    areas.length > 1 &&
      areas.some(({ type }) => type.includes('totally')) &&
      areas.some(({ ranges }) => ranges.length > 0) &&
      'FRR advertises ranges even into areas that take no summaries',
    virtualLinks.length > 0 &&
      'FRR leaves type-4 LSAs out of the exchange on a virtual link, so older externals do not cross it',
  ],
  translation: (ranges) => [
    'FRR leaves the type-5 LSAs that it has translated from an NSSA out of a database exchange (FRR issue ' +
      '23429), so a neighbour whose adjacency forms after the translation lacks them until they are refreshed',
    ranges.some(({ metric }) => metric !== TRANSLATED_METRIC) &&
      `FRR gives an NSSA's externals the metric ${TRANSLATED_METRIC} as it translates them, whatever they had`,
  ],
};

export const frr: PeerDefinition<'frr'> = {
  title: 'FRR',
  program: {
    ...SUPERVISOR,
    name: 'frr',
    entryPoint: 'router-image/peers/frr/main',
    idleBytes: 24e6,
    bytesPerRoute: 2200,
    // FRR will not start without these, though it uses neither here.
    capabilities: ['SYS_ADMIN', 'NET_BIND_SERVICE'],
    writableFolders: FRR_WRITABLE_FOLDERS,
  },
  peer: {
    debianPackage: 'frr',
    programs: Object.values(FRR_PROGRAMS),
    client: 'vtysh',
    linesLeftOut,
    restrictions,
    knownFaults,
  },
  commands: SUPERVISOR_COMMANDS,
  reports: OBSERVED,
  departures: {
    noDiscardRoutes: 'for-hidden-ranges',
    nssaDefaultAsSummary: true,
    mayResetNeighbors: true,
    prefersOwnExternals: true,
    plainHmacKeys: true,
  },
};
