import { defineMechanism } from './define.js';

/** RFC 4222 §2(3). R(1) is the retransmit interval, and R(i+1) = min(K·R(i), Rmax). */
export const retransmitBackoff = defineMechanism({
  key: 'retransmitBackoff',
  help: 'Each retransmission of an LSA waits longer than the last (RFC 4222 §2(3)).',
  settings: {
    factor: {
      type: 'number',
      min: 1,
      max: 100,
      default: 2,
      help: 'Each wait is this many times the one before.',
    },
    maxMs: { type: 'duration', min: '10ms', default: '40s', help: 'The longest wait.' },
  },
  counters: { delayed: 'Retransmissions that came after a longer wait.' },
  warning: ({ maxMs }, { retransmitIntervalMs }) =>
    maxMs <= retransmitIntervalMs &&
    `the back-off cannot grow, as its "max" is not above the retransmit interval of ${retransmitIntervalMs / 1000}s.`,
  create: (router) => ({
    retransmitWaitMs({ iface }, stage, waitMs) {
      const backoff = stage > 0 && router.settingOn(iface);
      return backoff ? Math.max(waitMs, Math.min(waitMs * backoff.factor ** stage, backoff.maxMs)) : waitMs;
    },
    retransmitted(_neighbor, _lsa, stage) {
      if (stage > 0) router.count('delayed');
    },
  }),
});
