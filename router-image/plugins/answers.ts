/** What each hook may answer. The protocol trusts our own mechanisms, and a plug-in's NaN must not become a figure. */

import { LAST_FLOOD_CLASS, type Gate, type Hooks, type LsaContents } from '../ospf/hooks.js';

export type Answer = readonly [phrase: string, holds: (answer: unknown) => boolean];

const isWhole = (answer: unknown, most: number): boolean =>
  Number.isInteger(answer) && (answer as number) >= 0 && (answer as number) <= most;
const isBody = (body: unknown): boolean =>
  body instanceof Uint8Array && body.length % 4 === 0 && body.length <= 65_000;
const orNull = ([phrase, holds]: Answer): Answer => [
  `${phrase}, or null`,
  (answer) => answer === null || holds(answer),
];
const whole = (most: number): Answer => [
  `a whole number from 0 to ${most}`,
  (answer) => isWhole(answer, most),
];

export const NOTHING: Answer = ['at once, and not a promise', (answer) => !(answer instanceof Promise)];
export const FLAG: Answer = ['true or false', (answer) => typeof answer === 'boolean'];
const TIME: Answer = [
  'a time in milliseconds',
  (answer) => typeof answer === 'number' && !Number.isNaN(answer),
];
const WAIT: Answer = ['milliseconds above 0', (answer) => typeof answer === 'number' && answer > 0];
const CONTENTS: Answer = [
  'an object with "options", "body" and "doNotAge"',
  (answer) => {
    const { options, body, doNotAge } = (answer ?? {}) as LsaContents;
    return isWhole(options, 255) && isBody(body) && typeof doNotAge === 'boolean';
  },
];

export const GATE_ANSWERS: Record<keyof Gate, Answer> = {
  opensAtMs: TIME,
  room: ['a whole number of LSAs, or Infinity', (answer) => answer === Infinity || Number.isInteger(answer)],
  passed: NOTHING,
};

export const HOOK_ANSWERS: Record<keyof Hooks, Answer> = {
  configured: NOTHING,
  interfaceConfigured: NOTHING,
  rested: NOTHING,
  jobDone: NOTHING,
  busy: FLAG,
  congestionChanged: NOTHING,
  rolesChanged: NOTHING,
  inputClass: orNull([
    '"high", "medium", "low"',
    (answer) => ['high', 'medium', 'low'].includes(answer as string),
  ]),
  sendsFirst: FLAG,
  typeOfService: orNull(whole(255)),
  packetSent: NOTHING,
  helloOptions: orNull(whole(0xffffffff)),
  helloReceived: NOTHING,
  showsLiveness: FLAG,
  silenceAllowedMs: WAIT,
  carrierLost: NOTHING,
  allowsInterface: FLAG,
  allowsAdjacency: FLAG,
  allowsExchange: FLAG,
  neighborChanging: NOTHING,
  neighborChanged: NOTHING,
  adjacencyLost: NOTHING,
  floodsTo: FLAG,
  floodClass: whole(LAST_FLOOD_CLASS),
  gate: orNull([
    'an object with "opensAtMs"',
    (answer) => typeof (answer as Gate | undefined)?.opensAtMs === 'function',
  ]),
  retransmitWaitMs: WAIT,
  retransmitted: NOTHING,
  acknowledged: NOTHING,
  acceptsLsa: FLAG,
  lsaReceived: NOTHING,
  lsaAdded: NOTHING,
  lsaWithdrawing: NOTHING,
  opaqueBody: orNull(['a Uint8Array of whole words', isBody]),
  reviseLsa: orNull(CONTENTS),
  originationDueMs: orNull(TIME),
  allowsRefresh: FLAG,
  defersFlush: FLAG,
  spfDueMs: TIME,
  allowsIncrementalSpf: FLAG,
  backup: orNull(['a function', (answer) => typeof answer === 'function']),
  lsaRestored: NOTHING,
};
