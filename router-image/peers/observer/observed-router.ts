import { NetworkNamespace } from '../../linux/namespace.js';
import type { RouterStatus } from '../../ospf/host.js';
import type { Observation } from '../../telemetry/observation.js';
import { Recorder } from '../../telemetry/recorder.js';
import type { SpfCount } from '../daemon-log.js';
import { OBSERVED_DAEMONS } from '../daemons.js';
import { SHARED_LOG } from '../shared-log.js';
import type { RouterOutline } from '../shared-log.js';
import type { ObservedPeer } from './api.js';
import { childrenCpuSeconds } from './cpu.js';
import { DaemonSockets } from './daemon-sockets.js';
import { HeldObservations } from './held-observations.js';
import type { LabClock } from './lab-clock.js';
import { LogFollower } from './log-follower.js';
import type { LogEntry } from './log-follower.js';
import type { LsaIndex } from './lsa-index.js';
import { NeighborStates } from './neighbor-states.js';
import { PacketFollower } from './packet-follower.js';
import { TableFollower } from './table-follower.js';
import { Tap } from './tap.js';

/** FRR delays an acknowledgement by up to a second, and BIRD by half the retransmission interval. */
function longestAckDelayMs({ interfaces }: RouterOutline): number {
  const halves = interfaces.map(({ retransmitMs }) => retransmitMs / 2);
  return Math.min(Math.max(1000, ...halves), 10_000) + 500;
}

/** From a start of the daemon to its stop. */
interface Life {
  packets: PacketFollower;
  neighbors: NeighborStates;
  spf: SpfCount | undefined;
  dropsBefore: number;
}

/** One router as it is seen from outside: by its packets, its log, its sockets and its kernel table. */
export class ObservedRouter {
  readonly table: TableFollower;
  readonly tap: Tap;
  private readonly log: LogFollower;
  private readonly sockets: DaemonSockets;
  private readonly observations: HeldObservations;
  /** Read from the log, and waiting for the packets that came before them. */
  private readonly entries: LogEntry[] = [];
  /** Apart from the table's, whose times are those of reading. */
  private readonly events = new Recorder();
  private life: Life | null = null;
  private seenUntilMs = 0;
  private closedMs = 0;
  private arrivedMs = -Infinity;
  private lateMs = 0;

  constructor(
    readonly peer: ObservedPeer,
    /** The router's root folder, as this process reaches it. */
    private readonly root: string,
    private readonly index: LsaIndex,
    private readonly clock: LabClock,
  ) {
    const namespace = new NetworkNamespace(peer.pid);
    this.table = new TableFollower(namespace, peer.devices, clock.nowMs);
    this.log = new LogFollower(`${root}${SHARED_LOG}`, clock);
    this.sockets = new DaemonSockets(peer.pid);
    this.observations = new HeldObservations(index);
    this.tap = new Tap(namespace, peer.devices, clock, (atMs, iface, isSent, datagram) => {
      // The packet may be the first of a daemon that has started since the log was read.
      if (!this.life) this.log.read(this.entries);
      this.applyEntries(atMs);
      if (!isSent) this.arrivedMs = atMs;
      this.life?.packets.packet(atMs, iface, isSent, datagram);
    });
  }

  /** Reads the log and the packets so far. */
  follow(): void {
    const nowMs = this.clock.nowMs();
    this.log.read(this.entries);
    this.seenUntilMs = this.tap.drain(nowMs);
    this.applyEntries(this.seenUntilMs);
  }

  /** Looks whether the daemon has read what has arrived, while that is still to date an installation. */
  watchSockets(): void {
    const isUnread = this.sockets.readByMs(this.arrivedMs) === null;
    if (isUnread && this.oldestWaitingMs() !== null) this.sockets.read(this.clock.nowMs());
  }

  /** Ends a sample interval, and gives the observations that are now complete. `lateMs` is the observer's own. */
  report(lateMs: number): Observation[] {
    this.follow();
    this.sockets.read(this.clock.nowMs());
    this.lateMs = Math.max(this.lateMs, lateMs);
    if (this.life?.spf) this.life.packets.counters.spfRuns += this.life.spf.take(this.seenUntilMs);
    this.close(this.seenUntilMs);
    const arrivedMs = this.oldestWaitingMs();
    if (arrivedMs === null) return this.observations.release(Infinity);
    return this.observations.release(this.sockets.readByMs(arrivedMs) ?? this.sockets.busyMs);
  }

  private oldestWaitingMs(): number | null {
    const { life, seenUntilMs } = this;
    return (
      life && life.packets.database.oldestWaitingMs(seenUntilMs - longestAckDelayMs(life.neighbors.outline))
    );
  }

  private applyEntries(untilMs: number): void {
    const { entries } = this;
    while (entries.length > 0 && entries[0].atMs <= untilMs) this.apply(entries.shift() as LogEntry);
  }

  private apply(entry: LogEntry): void {
    const { life } = this;
    if (entry.type === 'configured') {
      this.life ??= this.begin(entry.daemon, entry.outline);
      this.life.packets.configure(entry.outline);
      this.life.neighbors.outline = entry.outline;
      this.sockets.isRead = (isOldest) =>
        OBSERVED_DAEMONS[entry.daemon]?.readsSocket(isOldest, entry.outline) ?? true;
    } else if (life && entry.type === 'stopped') {
      // As `Observation.routesKept` describes.
      this.close(entry.atMs);
      life.spf?.close();
      this.life = null;
      this.close(entry.atMs);
    } else if (life && entry.type === 'spf') {
      life.packets.counters.spfRuns++;
    } else if (entry.type !== 'stopped' && entry.type !== 'spf') {
      life?.neighbors.note(entry.atMs, entry);
    }
  }

  private begin(daemon: string, outline: RouterOutline): Life {
    const { events, sockets, observations } = this;
    const packets = new PacketFollower(outline, this.index, {
      readByMs: (arrivedMs) => sockets.readByMs(arrivedMs),
      changed: (atMs, change, slot, instance) => observations.changed(atMs, change, slot, instance),
      event: (event) => events.event(event),
    });
    const neighbors: NeighborStates = new NeighborStates(outline, (event) => {
      if (event.from === 'Full') {
        sockets.read(this.clock.nowMs());
        event.evidence = packets.hellos.evidence(event, neighbors.outline, sockets);
      }
      events.event(event);
      packets.neighborChanged(event.atMs, event.interface, event.neighborId, event.to);
    });
    const Count = OBSERVED_DAEMONS[daemon]?.SpfCount;
    return { packets, neighbors, spf: Count && new Count(this.root), dropsBefore: sockets.drops };
  }

  private close(atMs: number): void {
    const { table, tap, peer } = this;
    const untilMs = (this.closedMs = Math.max(atMs, this.closedMs));
    const observation = table.recorder.flush(untilMs, this.life && this.statusOf(this.life, untilMs), {
      cpuSeconds: childrenCpuSeconds(peer.pid),
      socketDrops: null,
      timerLateMs: null,
      observer: { lateMs: Math.max(this.lateMs, table.takeLateMs()), missedPackets: tap.missed },
    });
    this.lateMs = 0;
    for (const event of this.life?.packets.hellos.takeGaps(untilMs, this.life.neighbors.outline) ?? [])
      this.events.event(event);
    const { events } = this.events.flush(untilMs, null, observation.host);
    // Its kernel tells of each route that goes.
    this.observations.add({ ...observation, events, routesKept: true });
  }

  private statusOf({ packets, dropsBefore }: Life, nowMs: number): RouterStatus {
    const awaited = packets.neighbors
      .map((each) => each.unacknowledged(nowMs))
      .filter(({ count }) => count > 0);
    return {
      counters: { ...packets.counters, queueDrops: this.sockets.drops - dropsBefore },
      unacknowledged: awaited.reduce((sum, { count }) => sum + count, 0),
      oldestUnacknowledgedMs: awaited.length > 0 ? Math.min(...awaited.map(({ sinceMs }) => sinceMs)) : null,
      lsas: packets.database.size,
      // Nothing reads these, since no peer's kind reports `queues`.
      queueDepth: 0,
      peakQueueDepth: 0,
      workPending: false,
      routes: 0,
    };
  }
}
