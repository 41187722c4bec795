import { PolledChannel } from '../../control/polled-channel.js';
import { PROC } from '../../linux/namespace.js';
import { Poller } from '../../linux/poller.js';
import { encodeObservation } from '../../telemetry/observation-frame.js';
import type { ObservedPeer, PeerObserverApi, SamplingTimes } from './api.js';
import { LabClock } from './lab-clock.js';
import { LsaIndex } from './lsa-index.js';
import { ObservedRouter } from './observed-router.js';

const MOST_ROUTERS = 4096;
/** Route changes are read this often, not one by one. This bounds the error of their times. */
const PAUSE_MS = 5;
/** Packets carry their own times, so they can wait longer. This bounds the error of when a daemon has read one. */
const TAP_INTERVAL_MS = 25;

/** Observes peers from outside their cgroups, so that it takes none of their CPU or memory. */
export class PeerObserver implements PeerObserverApi {
  private readonly poller = new Poller(MOST_ROUTERS);
  private readonly taps = new Poller(MOST_ROUTERS);
  private readonly channel = new PolledChannel(this.poller, this);
  private readonly routers: ObservedRouter[] = [];
  private readonly clock = new LabClock();
  private sampleIntervalMs = 0;
  private sampleAtMs = Infinity;
  private tapAtMs = Infinity;
  private lateMs = 0;

  observePeers(peers: ObservedPeer[]): void {
    const index = new LsaIndex();
    for (const peer of peers) {
      const router = new ObservedRouter(peer, `${PROC}/${peer.pid}/root`, index, this.clock);
      this.poller.onReadable(router.table.fd, () => router.table.read());
      this.taps.onReadable(router.tap.fd, () => router.follow());
      this.routers.push(router);
    }
  }

  samplePeers({ epochMs, sampleIntervalMs }: SamplingTimes): void {
    this.clock.epochMs = epochMs;
    this.sampleAtMs = this.sampleIntervalMs = sampleIntervalMs;
    this.tapAtMs = 0;
  }

  run(): never {
    const pause = new Poller();
    for (;;) {
      this.poller.turn(Math.min(this.sampleAtMs, this.tapAtMs) - this.clock.nowMs());
      const fromMs = this.clock.nowMs();
      if (fromMs >= this.tapAtMs) this.readTaps();
      if (fromMs >= this.sampleAtMs) this.report();
      // A route change waits for the work above, as it does for a sleep that overruns.
      const busyMs = this.clock.nowMs() - fromMs;
      pause.turn(PAUSE_MS - busyMs);
      this.lateMs = Math.max(this.lateMs, this.poller.lateMs, busyMs + pause.lateMs);
    }
  }

  private readTaps(): void {
    this.tapAtMs = this.clock.nowMs() + TAP_INTERVAL_MS;
    this.clock.followWallClock();
    this.taps.turn(0);
    for (const router of this.routers) router.watchSockets();
  }

  private report(): void {
    const { sampleIntervalMs } = this;
    this.sampleAtMs = (Math.floor(this.clock.nowMs() / sampleIntervalMs) + 1) * sampleIntervalMs;
    for (const router of this.routers)
      for (const observation of router.report(this.lateMs))
        this.channel.send(encodeObservation(Object.assign(observation, { peer: router.peer.router })));
    this.lateMs = 0;
  }
}
