/** Works out what became of the Hellos that would have kept an adjacency up. */

import { inTimeUntilMs } from '../../../router-image/ospf/evidence/evidence.js';
import type { HelloGaps, Silence } from '../../../router-image/ospf/evidence/evidence.js';
import type { End, Fall } from './fall.js';
import type { HostHistory } from './host-history.js';

/** In the order in which equal counts are decided: what a router saw goes before what is deduced. */
const FATES = ['queued', 'inSocket', 'dropped', 'untraced', 'unsent', 'lost'] as const;
export type Fate = (typeof FATES)[number];

export interface HelloFates {
  counts: Record<Fate, number>;
  /** That of the most Hellos. */
  fate: Fate;
  /** Why the Hellos that the receiver never saw cannot be put down to the link, where that is so. */
  doubt: 'no-report' | 'socket-drops' | 'stall' | null;
  /** The sender's longest gap within the silence. */
  gap: [fromMs: number, untilMs: number] | null;
}

/** How many Hellos fell due within that time, and did not go out. */
function unsentWithin({ gaps, intervalMs }: HelloGaps, fromMs: number, untilMs: number): number {
  let unsent = 0;
  for (const [lastMs, nextMs] of gaps) {
    const first = Math.max(Math.floor((fromMs - lastMs) / intervalMs), 0) + 1;
    const last = Math.ceil((Math.min(nextMs, untilMs) - lastMs) / intervalMs) - 1;
    unsent += Math.max(last - first + 1, 0);
  }
  return unsent;
}

function longestGap({ gaps }: HelloGaps, { fromMs, untilMs }: Silence): HelloFates['gap'] {
  const within = ([from, until]: [number, number]): number =>
    Math.min(until, untilMs) - Math.max(from, fromMs);
  return gaps.filter((gap) => within(gap) > 0).sort((a, b) => within(b) - within(a))[0] ?? null;
}

/** From its report of the loss, or else from the tap on its link. */
function ownHellosOf(end: End, host: HostHistory, untilMs: number): HelloGaps | undefined {
  const reported = end.report?.evidence?.ownHellos;
  if (reported || !end.isPeer || end.interface === null || host.sampledMs < untilMs) return reported;
  return (
    host.helloGaps.get(end.interface) ?? {
      intervalMs: end.settings.helloIntervalMs,
      knownFromMs: null,
      gaps: [],
    }
  );
}

export function helloFates({ near, far }: Fall, silence: Silence, hosts: readonly HostHistory[]): HelloFates {
  const { fromMs, untilMs, waitingMs, dropped, untraced } = silence;
  const [receiver, sender] = [hosts[near.router], hosts[far.router]];
  const intervalMs = far.settings.helloIntervalMs;
  const own = ownHellosOf(far, sender, untilMs);
  const sent = own && (own.knownFromMs ?? -Infinity) <= fromMs ? own : null;
  const transitMs = far.impairment ? far.impairment.delayMs + far.impairment.jitterMs : 0;

  const inTime = waitingMs.filter((atMs) => atMs <= inTimeUntilMs(untilMs, intervalMs));
  const late = waitingMs.filter((atMs) => atMs > untilMs).length;
  // Of the Hellos that it read too late, those that the sender cannot have sent that late had lain in the socket.
  const sentLate = Math.ceil((near.report.atMs - untilMs + transitMs) / intervalMs);
  const isLineSlow = (far.impairment?.bitsPerSecond ?? null) !== null;
  const inSocket = receiver.readsSockets && !isLineSlow ? Math.max(late - sentLate, 0) : 0;
  const due = Math.max(Math.ceil((untilMs - fromMs) / intervalMs - 1e-6) - 1, 1);
  const unsent = sent ? unsentWithin(sent, fromMs - transitMs, untilMs - transitMs) : 0;
  const seen = inTime.filter((atMs) => atMs > fromMs).length + inSocket + dropped + untraced;
  const counts = {
    queued: inTime.length,
    inSocket,
    dropped,
    untraced,
    unsent,
    lost: Math.max(due - unsent - seen, 0),
  };
  const fate = FATES.reduce((most, each) => (counts[each] > counts[most] ? each : most));

  const hadSocketDrops = [receiver, sender].some(({ socketDrops }) => socketDrops.mayTouch(fromMs, untilMs));
  const wasHeldUp =
    receiver.stalls.mayTouch(fromMs, untilMs) || (receiver.readsSockets && !isLineSlow && late > 0);
  const doubt = !sent ? 'no-report' : hadSocketDrops ? 'socket-drops' : wasHeldUp ? 'stall' : null;
  return { counts, fate, doubt, gap: sent && longestGap(sent, silence) };
}
