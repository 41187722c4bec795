import { inTimeUntilMs } from '../../ospf/evidence/evidence.js';
import type { LossEvidence, Silence } from '../../ospf/evidence/evidence.js';
import { helloGapsOf, noteHelloSent } from '../../ospf/evidence/hello-gaps.js';
import type { HelloSender } from '../../ospf/evidence/hello-gaps.js';
import type { RouterEvent } from '../../ospf/host.js';
import type { RouterOutline } from '../shared-log.js';
import type { DaemonSockets } from './daemon-sockets.js';

const ARRIVALS_KEPT = 64;

type NeighborEvent = Extract<RouterEvent, { type: 'neighbor' }>;
type Sockets = Pick<DaemonSockets, 'emptyWithin' | 'droppedAround'>;

/** The Hellos that the tap sees on a daemon's real interfaces, as evidence for when it loses an adjacency. */
export class HelloWatch {
  private readonly senders: HelloSender[] = [];
  /** By interface and neighbour. */
  private readonly arrivals = new Map<string, number[]>();
  private takenMs = -Infinity;

  sent(atMs: number, iface: number, { interfaces }: RouterOutline): void {
    const sender = (this.senders[iface] ??= { lastHelloMs: atMs, helloGaps: null });
    noteHelloSent(sender, atMs, interfaces[iface].helloMs);
  }

  arrived(atMs: number, iface: number, neighborId: number): void {
    const key = `${iface} ${neighborId}`;
    const times = this.arrivals.get(key) ?? [];
    this.arrivals.set(key, times);
    if (times.push(atMs) > ARRIVALS_KEPT) times.shift();
  }

  /** For each interface with a gap that is open, or that has ended since the last call. */
  takeGaps(atMs: number, { interfaces }: RouterOutline): RouterEvent[] {
    const sinceMs = this.takenMs;
    this.takenMs = atMs;
    return this.senders.flatMap((sender, iface) => {
      const hellos = helloGapsOf(sender, atMs, interfaces[iface].helloMs);
      const isNews = hellos.gaps.some(([, untilMs]) => untilMs > sinceMs);
      return isNews ? { atMs, type: 'hello-gaps', interface: iface, hellos } : [];
    });
  }

  evidence(event: NeighborEvent, { interfaces }: RouterOutline, sockets: Sockets): LossEvidence | undefined {
    const sender = this.senders.at(event.interface);
    if (!sender) return undefined;
    const timers = interfaces[event.interface];
    return {
      ownHellos: helloGapsOf(sender, event.atMs, timers.helloMs),
      ...(event.cause === 'InactivityTimer' && { silence: this.silence(event, timers, sockets) }),
    };
  }

  /** A Hello that the daemon had taken in would have put the timer off, so each was dropped or still waited. */
  private silence(
    { atMs: untilMs, interface: iface, neighborId }: NeighborEvent,
    { helloMs, deadMs }: RouterOutline['interfaces'][number],
    sockets: Sockets,
  ): Silence {
    const fromMs = untilMs - deadMs;
    const silence = { fromMs, untilMs, waitingMs: [] as number[], dropped: 0, untraced: 0, read: 0 };
    for (const atMs of this.arrivals.get(`${iface} ${neighborId}`) ?? []) {
      // The last Hello that it heard came at about `fromMs`.
      if (atMs < fromMs + helloMs / 2 || atMs > inTimeUntilMs(untilMs, helloMs)) continue;
      const isGone = sockets.emptyWithin(atMs, untilMs);
      if (sockets.droppedAround(atMs)) silence[isGone ? 'dropped' : 'untraced']++;
      else if (isGone) silence.read++;
      else silence.waitingMs.push(atMs);
    }
    return silence;
  }
}
