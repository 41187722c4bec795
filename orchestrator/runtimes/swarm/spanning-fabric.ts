import { PassThrough } from 'node:stream';
import { machineMs } from '../../../router-image/control/clock.js';
import { encodeFrame } from '../../../router-image/control/frames.js';
import { serve } from '../../../router-image/control/serve.js';
import { wallOffsetMs } from '../../../router-image/control/wall-clock.js';
import type {
  CaptureNotice,
  FabricApi,
  FabricChange,
  FabricTotals,
  HostFacts,
  KernelRoutes,
  Wiring,
} from '../../../router-image/fabric/api.js';
import type { Listing } from '../../../router-image/peers/listing.js';
import type { SamplingTimes } from '../../../router-image/peers/observer/api.js';
import type { FabricNotice } from '../../../router-image/swarm/fabric-api.js';
import type { ProcessListener, LabProcess } from '../real-time/backend.js';
import { CaptureMerge } from './capture-merge.js';
import type { Host } from './host.js';
import { HostPartition } from './host-partition.js';
import type { Tunnel } from './tunnel-plan.js';

type MaybeAsync<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Result | Promise<Awaited<Result>>
    : never;
};

export interface SpanningOptions {
  hosts: readonly Host[];
  hostOf: readonly number[];
  tunnels: readonly Tunnel[];
  /** Awaited just before the links are wired. */
  beforeWiring(): Promise<void>;
}

/** The fabrics of all hosts, behind the API of a single fabric. Every time that it gives is on this machine's clock. */
export class SpanningFabric implements MaybeAsync<FabricApi> {
  private readonly output = new PassThrough();
  private readonly captures = new CaptureMerge();
  private readonly wallOffsetMs = wallOffsetMs();
  private partition: HostPartition | null = null;
  private lastTotals: FabricTotals[] | null = null;
  private readonly busiest = { hostBusySeconds: 0, hostTotalSeconds: 0 };

  constructor(private readonly options: SpanningOptions) {}

  start(listener: ProcessListener): LabProcess {
    const input = new PassThrough();
    this.output.on('data', listener.output);
    serve(this, input, this.output);
    return { pid: 0, write: (bytes) => input.write(bytes) };
  }

  async facts(): Promise<HostFacts> {
    const all = await Promise.all(this.options.hosts.map(({ fabric }) => fabric.call('facts')));
    return {
      kernel: [...new Set(all.map(({ kernel }) => kernel))].join(', '),
      cores: all.reduce((sum, { cores }) => sum + cores, 0),
      netem: all.every(({ netem }) => netem),
    };
  }

  clock(): number {
    return machineMs();
  }

  /** All hosts impair alike, so that a link does not depend on where its ends were placed. */
  async wire(wiring: Wiring): Promise<'netem' | 'relay' | 'none'> {
    const { hosts, hostOf, tunnels } = this.options;
    const impairWith = wiring.impairWith ?? ((await this.facts()).netem ? 'netem' : 'relay');
    const partition = (this.partition = new HostPartition(
      { ...wiring, impairWith },
      hostOf,
      hosts.length,
      tunnels,
    ));
    await this.options.beforeWiring();
    const wireOn = ({ fabric, name }: Host, host: number): ReturnType<FabricApi['wire']> =>
      fabric.call('wire', partition.wiring(host)).catch((error: Error) => {
        throw new Error(`on host ${name}, ${error.message}`);
      });
    return (await Promise.all(hosts.map(wireOn)))[0];
  }

  /** A change that touches several hosts has the time of the first. */
  async change(changes: FabricChange[]): Promise<number[]> {
    const parts = changes.flatMap((change, index) =>
      this.wired()
        .change(change)
        .map((part) => ({ ...part, index })),
    );
    const timesMs = changes.map(() => Infinity);
    const changeOn = async ({ fabric, clock }: Host, host: number): Promise<void> => {
      const own = parts.filter((part) => part.host === host);
      if (own.length === 0) return;
      const atMs = await fabric.call(
        'change',
        own.map(({ change }) => change),
      );
      own.forEach(({ index }, at) => (timesMs[index] = Math.min(timesMs[index], atMs[at] - clock.offsetMs)));
    };
    await Promise.all(this.options.hosts.map(changeOn));
    return timesMs;
  }

  /** One saturated host spoils a run however idle the rest are, so CPU time is the busiest's since the last call. */
  async totals(): Promise<FabricTotals> {
    const all = await Promise.all(this.options.hosts.map(({ fabric }) => fabric.call('totals')));
    const spells = all.map(({ hostBusySeconds, hostTotalSeconds }, host) => {
      const before = (this.lastTotals ?? all)[host];
      const seconds = hostTotalSeconds - before.hostTotalSeconds;
      return { seconds, load: seconds > 0 ? (hostBusySeconds - before.hostBusySeconds) / seconds : 0 };
    });
    const [{ seconds, load }] = spells.sort((a, b) => b.load - a.load);
    this.busiest.hostBusySeconds += load * seconds;
    this.busiest.hostTotalSeconds += seconds;
    this.lastTotals = all;
    const sum = (key: keyof FabricTotals): number => all.reduce((total, each) => total + each[key], 0);
    return {
      ...this.busiest,
      linkQueueDrops: sum('linkQueueDrops'),
      hostDrops: sum('hostDrops'),
      relayedPackets: sum('relayedPackets'),
      relayLatePackets: sum('relayLatePackets'),
      relayWorstLateMs: Math.max(...all.map((each) => each.relayWorstLateMs)),
    };
  }

  routes(router: number): Promise<KernelRoutes> {
    return this.fabricOf(router).call('routes', this.wired().localRouter[router]);
  }

  listing(router: number, daemon: string): Promise<Listing | null> {
    return this.fabricOf(router).call('listing', this.wired().localRouter[router], daemon);
  }

  cpuLimitOf(router: number): Promise<number | null> {
    return this.fabricOf(router).call('cpuLimitOf', this.wired().localRouter[router]);
  }

  setCpuQuota(router: number, quotaUs: number, periodUs: number): Promise<void> {
    return this.fabricOf(router).call('setCpuQuota', this.wired().localRouter[router], quotaUs, periodUs);
  }

  async observePeers(routers: number[]): Promise<void> {
    const { hosts, hostOf } = this.options;
    const opened = hosts.map(async ({ fabric }, host) => {
      const own = routers
        .filter((router) => hostOf[router] === host)
        .map((router) => this.wired().localRouter[router]);
      if (own.length > 0) await fabric.call('observePeers', own);
    });
    await Promise.all(opened);
  }

  samplePeers(times: SamplingTimes): void {
    for (const { fabric, clock } of this.options.hosts)
      fabric.tell('samplePeers', { ...times, epochMs: times.epochMs + clock.offsetMs });
  }

  async flushCapture(): Promise<void> {
    await Promise.allSettled(this.options.hosts.map(({ fabric }) => fabric.call('flushCapture')));
    this.releaseCaptures();
  }

  /** Passes on all that is being held back to be sorted. */
  releaseCaptures(): void {
    this.pass({ captured: true, heard: [] }, this.captures.takeBefore(Infinity));
  }

  receiveFrom(host: number, notice: FabricNotice, body: Buffer): void {
    if ('peer' in notice) {
      this.output.write(encodeFrame({ ...notice, peer: this.wired().routersOf[host][notice.peer] }, body));
      return;
    }
    const { clock, wallOffsetMs: theirs } = this.options.hosts[host];
    const heard = notice.heard.map((record) => ({
      ...record,
      listener: this.wired().monitorsOf[host][record.listener],
      atMs: record.atMs - clock.offsetMs,
    }));
    this.pass({ ...notice, heard }, this.captures.add(body, theirs + clock.offsetMs - this.wallOffsetMs));
  }

  private pass(notice: CaptureNotice, records: Buffer[]): void {
    if (notice.heard.length + records.length > 0)
      this.output.write(encodeFrame(notice, Buffer.concat(records)));
  }

  private fabricOf(router: number): Host['fabric'] {
    return this.options.hosts[this.options.hostOf[router]].fabric;
  }

  private wired(): HostPartition {
    if (!this.partition) throw new Error('The links have not been wired');
    return this.partition;
  }
}
