import { MECHANISMS } from '../../router-image/mechanisms/index.js';

/** So that a network this small does get congested. */
const TOUCHY = {
  queue: { low: 25, high: 40 },
  missedHellos: { low: 2, high: 4 },
  retransmissions: { low: 5, high: 30 },
};

/** Every mechanism is drawn as `true`, and these also in other forms. */
const VARIANTS = {
  packetPriority: ['hello', 'three-class'],
  lsaGap: [{ lsas: 10 }],
  adjacencyLimit: [1, 2],
  gradualFlush: [{ rate: '2/s' }],
  congestionDetection: [TOUCHY, TOUCHY],
  congestionSignal: [{ encoding: 'choke' }],
  floodWindow: [{ max: 3 }, { min: 2, max: 50 }],
  gracefulRestart: [{ strict: false, period: '30s' }],
  controlRateLimit: [{ rate: '64kbit' }],
  adjacencyShedding: [{ after: '6s' }],
  adjacencyPriority: ['low'],
  spfThrottle: ['rfc8405'],
  refresh: ['sweep'],
  trafficEngineering: [{ reroutedLinks: 2 }],
  maxLsasPerUpdate: [1, 3],
  inputQueue: [20],
  originationDelay: ['1s'],
  redistributionLimit: [0, 1, 2, 50],
  spreadRefresh: [],
  incrementalSpf: [],
  outOfBandResync: [],
};
const NEVER_TRUE = [
  'adjacencyPriority',
  'maxLsasPerUpdate',
  'inputQueue',
  'originationDelay',
  'redistributionLimit',
];
const KEYS = [...new Set([...MECHANISMS.map(({ key }) => key), ...Object.keys(VARIANTS)])].sort();

/** One router's `ospf`. */
export function drawSwitches(dice) {
  const share = dice.pick([0, 0.1, 0.3, 0.7]);
  const draw = (key) => dice.pick([...(NEVER_TRUE.includes(key) ? [] : [true]), ...(VARIANTS[key] ?? [])]);
  return Object.fromEntries(KEYS.filter(() => dice.chance(share)).map((key) => [key, draw(key)]));
}
