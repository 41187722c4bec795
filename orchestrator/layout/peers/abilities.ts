/** What FRR and BIRD can be told. A key that has no rule here must stay at its default. */

import { isPlainKey } from '../../../router-image/peers/keys.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import type { PeerKind } from '../../model/plan.js';

/** What the peer takes, to finish "it takes ...", or false where the value will do. */
type Rule = (settings: OspfSettings) => string | false;
export type Rules = Partial<Record<keyof OspfSettings, Rule>>;

const anything: Rule = () => false;
const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

const seconds = (ms: number, least: number, most: number): string | false =>
  !isWhole(ms / 1000, least, most) && `whole seconds from ${least} to ${most}`;
const milliseconds = (ms: number, most: number): string | false =>
  !isWhole(ms, 0, most) && `whole milliseconds up to ${most / 1000} s`;

const key: Rule = ({ authentication }) =>
  'key' in authentication &&
  !isPlainKey(authentication.key) &&
  'keys of printable ASCII without spaces, quotes, "\\", "?" or "|"';

const COMMON: Rules = {
  deadIntervalMs: ({ deadIntervalMs }) => seconds(deadIntervalMs, 1, 65_535),
  transmitDelayMs: ({ transmitDelayMs }) => seconds(transmitDelayMs, 1, 1800),
  gracefulRestart: ({ gracefulRestart }) =>
    gracefulRestart !== null &&
    !isWhole(gracefulRestart.periodMs / 1000, 1, 1800) &&
    'a period of whole seconds up to 1800',
};

const FRR: Rules = {
  ...COMMON,
  helloIntervalMs: ({ helloIntervalMs, deadIntervalMs }) =>
    !(deadIntervalMs === 1000 && isWhole(1000 / helloIntervalMs, 2, 10)) &&
    !isWhole(helloIntervalMs / 1000, 1, 65_535) &&
    'whole seconds, or 100, 125, 200, 250 or 500 ms with a "deadInterval" of 1 s',
  retransmitIntervalMs: ({ retransmitIntervalMs }) => seconds(retransmitIntervalMs, 1, 3600),
  minLsIntervalMs: ({ minLsIntervalMs }) => milliseconds(minLsIntervalMs, 5000),
  minLsArrivalMs: ({ minLsArrivalMs }) => milliseconds(minLsArrivalMs, 600_000),
  opaque: anything,
  spfThrottle: ({ spfThrottle }) =>
    !(
      'startMs' in spfThrottle &&
      [spfThrottle.startMs, spfThrottle.incrementMs, spfThrottle.maxMs].every((ms) => isWhole(ms, 0, 600_000))
    ) && '"start", "increment" and "max", in whole milliseconds up to 600 s',
  authentication: (settings) => {
    const { authentication: method } = settings;
    // Debian's build accepts the names of the other HMACs too, and then sends packets without a digest.
    if (method.type.startsWith('hmac') && method.type !== 'hmac-sha256')
      return '"none", "simple", "md5" or "hmac-sha256"';
    return method.type === 'md5' && method.keyId === 0 ? 'a "keyId" from 1' : key(settings);
  },
};

const BIRD: Rules = {
  ...COMMON,
  helloIntervalMs: ({ helloIntervalMs }) => seconds(helloIntervalMs, 1, 65_535),
  retransmitIntervalMs: ({ retransmitIntervalMs }) => seconds(retransmitIntervalMs, 2, 3600),
  gracefulRestart: (settings) =>
    settings.gracefulRestart?.strict === false
      ? '"strict": true only'
      : (COMMON.gracefulRestart as Rule)(settings),
  authentication: key,
};

export const ABILITIES: Record<PeerKind, { title: string; rules: Rules }> = {
  frr: { title: 'FRR', rules: FRR },
  bird: { title: 'BIRD', rules: BIRD },
};

/** A peer has one value of each for the whole router. */
export const PEER_WIDE_KEYS: (keyof OspfSettings)[] = ['minLsArrivalMs', 'opaque', 'gracefulRestart'];
