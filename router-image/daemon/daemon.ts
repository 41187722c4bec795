import type { Logger } from 'pino';
import { machineMs } from '../control/clock.js';
import { PolledChannel } from '../control/polled-channel.js';
import { Poller } from '../linux/poller.js';
import { formatAddress } from '../ospf/address.js';
import type { RouterCommand } from '../ospf/commands.js';
import type { RouterConfig } from '../ospf/config.js';
import { NO_COSTS } from '../ospf/costs.js';
import type { CostModel } from '../ospf/costs.js';
import { HostedRouter } from '../hosted-router.js';
import type { PluginCode } from '../plugins/plugin.js';
import { encodeObservation } from '../telemetry/observation-frame.js';
import { Recorder } from '../telemetry/recorder.js';
import type { DaemonApi, Release, Row, Table } from './api.js';
import { limitCompilerPauses } from './compiler.js';
import { inspect } from './inspect.js';
import { KernelHost } from './kernel-host.js';
import { KernelSide } from './kernel-side.js';
import type { MachineListener } from './kernel-side.js';
import { stallLimitMs, StallMeter } from './stalls.js';

/** The router works for this long before the control channel and the sockets are looked at again. */
const SLICE_MS = 1;
/** A wake-up costs more than most modelled jobs, and the router catches up with a short delay. */
const SHORTEST_SLEEP_MS = 1;
/** In a storm, observations go out early, so that they take little of the router's memory. */
const MOST_ROWS = 2048;

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Hosts one router at a time on the real network. */
export class Daemon implements DaemonApi {
  private readonly poller = new Poller();
  /** First in the poller, and so served ahead of all OSPF work. */
  private readonly channel = new PolledChannel(this.poller, this);
  private readonly recorder = new Recorder();
  private readonly stalls = new StallMeter();
  private prepared: { kernel: KernelSide; host: KernelHost; config: RouterConfig } | null = null;
  private readonly hosted = new HostedRouter(NO_COSTS);
  private epochMs = 0;
  private sampleIntervalMs = 0;
  private stepAtMs = Infinity;
  private sampleAtMs = Infinity;
  private lateMs = 0;
  private cpuAtRelease = 0;
  private staleRoutes = false;

  constructor(private readonly log: Logger) {}

  hello(): void {
    this.log.debug('Waiting for interfaces');
  }

  prepare(config: RouterConfig, plugins: PluginCode[] = []): void {
    this.hosted.plugins = plugins;
    const listener: MachineListener = {
      packet: (index, source, destination, bytes) => {
        this.stalls.items++;
        this.routerWithStepDue().receive(this.nowMs(), index, source, destination, bytes);
      },
      bfdPacket: (index, source, destination, bytes) => {
        this.stalls.items++;
        this.routerWithStepDue().receiveBfd(this.nowMs(), index, source, destination, bytes);
      },
      bfdNotice: (notice) => this.routerWithStepDue().router?.bfdChanged(this.nowMs(), notice),
      lineCardStalled: (lengthMs, limitMs) =>
        this.stalls.add({ atMs: this.nowMs() - lengthMs, lengthMs, limitMs, cpu: null }),
      carrier: (index, up) => {
        this.log.info(`${config.interfaces[index].name} ${up ? 'has' : 'has lost'} carrier`);
        this.routerWithStepDue().carrier(this.nowMs(), index, up);
      },
    };
    const kernel = new KernelSide(config.interfaces, this.poller, listener, this.log);
    this.prepared = { kernel, host: new KernelHost(kernel, this.recorder, this.nowMs), config };
  }

  release({ epochMs, sampleIntervalMs, firstSampleMs }: Release): void {
    this.epochMs = epochMs;
    this.sampleIntervalMs = sampleIntervalMs;
    this.sampleAtMs = firstSampleMs;
    this.cpuAtRelease = cpuSeconds();
    // Ignores the sockets until the start, so that a quicker neighbour's first Hellos wait there and are not lost.
    while (this.nowMs() < 0) new Poller().turn(-this.nowMs());
    this.start(this.parts().config);
  }

  start(config: RouterConfig): number {
    const { kernel, host } = this.parts();
    this.removeStaleRoutes();
    this.configure(config);
    const nowMs = (this.stepAtMs = this.nowMs());
    this.hosted.start(config, host, nowMs, [...kernel.carrier]);
    this.stalls.beginTurn(this.nowMs(), this.poller.sleptMs);
    this.log.info(
      `Router ${formatAddress(config.routerId)} started on ${config.interfaces.length} interfaces`,
    );
    return nowMs;
  }

  stop(): number {
    const nowMs = this.nowMs();
    this.hosted.stop(nowMs, () => this.report(nowMs));
    this.stepAtMs = Infinity;
    // The reply goes first: a large table takes long to remove under a CPU limit.
    this.staleRoutes = !this.hosted.notes.routesKept;
    this.log.info('Router stopped');
    return nowMs;
  }

  command(command: RouterCommand): void {
    if (command.type === 'reconfigure') this.configure(command.config);
    this.routerWithStepDue().command(this.nowMs(), command);
  }

  setCosts(costs: CostModel, cpu: number | null): void {
    this.stalls.cpu = cpu;
    limitCompilerPauses(cpu, this.stalls.limitMs);
    this.routerWithStepDue().setCosts(costs);
  }

  inspect(table: Table): Row[] | null {
    const { router } = this.hosted;
    return router && inspect(router, this.nowMs(), table);
  }

  run(): never {
    for (;;) {
      const dueMs = Math.min(this.stepAtMs, this.sampleAtMs);
      const beforeMs = this.nowMs();
      this.endTurn(beforeMs);
      const waitMs = dueMs <= beforeMs ? 0 : Math.max(dueMs - beforeMs, SHORTEST_SLEEP_MS);
      this.poller.turn(waitMs);
      this.lateMs = Math.max(this.lateMs, this.poller.lateMs);
      this.removeStaleRoutes();
      const nowMs = this.nowMs();
      if (nowMs >= this.stepAtMs) this.work(nowMs);
      if (nowMs >= this.sampleAtMs) {
        this.report(this.nowMs());
        this.sampleAtMs +=
          (Math.floor((nowMs - this.sampleAtMs) / this.sampleIntervalMs) + 1) * this.sampleIntervalMs;
      }
    }
  }

  private readonly nowMs = (): number => machineMs() - this.epochMs;

  private parts(): NonNullable<Daemon['prepared']> {
    if (!this.prepared) throw new Error('The daemon has not been prepared');
    return this.prepared;
  }

  private configure(config: RouterConfig): void {
    const { sockets, bfd } = this.parts().kernel;
    sockets.configure(config.interfaces);
    bfd.configure(config.interfaces);
    this.stalls.limitMs = stallLimitMs(config);
  }

  /** The router, with its next step made due so that it handles the caller's input. */
  private routerWithStepDue(): HostedRouter {
    if (this.hosted.router) this.stepAtMs = 0;
    return this.hosted;
  }

  private work(startMs: number): void {
    const { host } = this.parts();
    const rowsBefore = host.rows;
    let nowMs = startMs;
    do {
      host.stepStartMs = nowMs;
      this.stepAtMs = this.hosted.step(nowMs);
      nowMs = this.nowMs();
    } while (this.stepAtMs <= nowMs && nowMs < startMs + SLICE_MS);
    host.commitRoutes();
    this.stalls.items += host.rows - rowsBefore;
    if (host.rows >= MOST_ROWS) this.report(this.nowMs());
  }

  private endTurn(nowMs: number): void {
    if (this.hosted.router) this.stalls.endTurn(nowMs, this.poller.sleptMs);
  }

  private removeStaleRoutes(): void {
    if (this.staleRoutes) this.parts().kernel.table.clear();
    this.staleRoutes = false;
  }

  private report(nowMs: number): void {
    // The report that follows a stall may be the last that a run waits for.
    this.endTurn(nowMs);
    const observation = this.recorder.flush(nowMs, this.hosted.takeStatus(nowMs), {
      cpuSeconds: cpuSeconds() - this.cpuAtRelease,
      socketDrops: this.parts().kernel.sockets.drops(),
      timerLateMs: this.lateMs,
      stalls: this.stalls.take(),
    });
    this.channel.send(encodeObservation({ ...observation, ...this.hosted.notes }));
    this.lateMs = 0;
    this.parts().host.rows = 0;
  }
}
