import { machineMs } from '../../control/clock.js';
import { PolledChannel } from '../../control/polled-channel.js';
import { NetworkNamespace } from '../../linux/namespace.js';
import { Poller } from '../../linux/poller.js';
import { encodeObservation } from '../../telemetry/observation-frame.js';
import type { ObservedPeer, PeerObserverApi, SamplingTimes } from './api.js';
import { childrenCpuSeconds } from './cpu.js';
import { TableFollower } from './table-follower.js';

const MOST_ROUTERS = 4096;
/** Route changes are read this often, not one by one. This bounds the error of their times. */
const PAUSE_MS = 5;

/** Observes peers from outside their cgroups, so that it takes none of their CPU or memory. */
export class PeerObserver implements PeerObserverApi {
  private readonly poller = new Poller(MOST_ROUTERS);
  private readonly channel = new PolledChannel(this.poller, this);
  private readonly peers: (ObservedPeer & { table: TableFollower })[] = [];
  private times: SamplingTimes = { epochMs: 0, sampleIntervalMs: 0 };
  private sampleAtMs = Infinity;
  private lateMs = 0;

  observePeers(routers: ObservedPeer[], times: SamplingTimes): void {
    this.times = times;
    this.sampleAtMs = times.sampleIntervalMs;
    for (const router of routers) {
      const table = new TableFollower(new NetworkNamespace(router.pid), router.devices, this.nowMs);
      this.poller.onReadable(table.fd, () => table.read());
      this.peers.push({ ...router, table });
    }
  }

  run(): never {
    const pause = new Poller();
    for (;;) {
      this.poller.turn(this.sampleAtMs - this.nowMs());
      if (this.nowMs() >= this.sampleAtMs) this.report();
      pause.turn(PAUSE_MS);
      this.lateMs = Math.max(this.lateMs, this.poller.lateMs, pause.lateMs);
    }
  }

  private readonly nowMs = (): number => machineMs() - this.times.epochMs;

  private report(): void {
    const { sampleIntervalMs } = this.times;
    this.sampleAtMs = (Math.floor(this.nowMs() / sampleIntervalMs) + 1) * sampleIntervalMs;
    for (const { router, pid, table } of this.peers) {
      const observation = table.recorder.flush(this.nowMs(), null, {
        cpuSeconds: childrenCpuSeconds(pid),
        socketDrops: null,
        timerLateMs: Math.max(this.lateMs, table.takeLateMs()),
      });
      this.channel.send(encodeObservation(Object.assign(observation, { peer: router })));
    }
    this.lateMs = 0;
  }
}
