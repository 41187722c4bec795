import { MECHANISMS } from '../mechanisms/index.js';
import type { Logger } from 'pino';
import { machineMs } from '../control/clock.js';
import { PolledChannel } from '../control/polled-channel.js';
import { Poller } from '../linux/poller.js';
import { formatAddress } from '../ospf/address.js';
import type { RouterCommand } from '../ospf/commands.js';
import type { RouterConfig } from '../ospf/config.js';
import { NO_COSTS } from '../ospf/costs.js';
import type { CostModel } from '../ospf/costs.js';
import { Router } from '../ospf/router.js';
import { encodeObservation } from '../telemetry/observation-frame.js';
import { Recorder } from '../telemetry/recorder.js';
import type { DaemonApi, Release, Row, Table } from './api.js';
import { inspect } from './inspect.js';
import { KernelHost } from './kernel-host.js';
import { Machine } from './machine.js';
import type { MachineListener } from './machine.js';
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
  private prepared: { machine: Machine; host: KernelHost; config: RouterConfig } | null = null;
  private router: Router | null = null;
  private saved: ReturnType<Router['save']> = null;
  private costs: CostModel = NO_COSTS;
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

  prepare(config: RouterConfig): void {
    const listener: MachineListener = {
      packet: (index, source, destination, bytes) => {
        this.stalls.items++;
        this.rouse()?.receive(this.nowMs(), index, source, destination, bytes);
      },
      carrier: (index, up) => {
        this.log.info(`${config.interfaces[index].name} ${up ? 'has' : 'has lost'} carrier`);
        this.rouse()?.carrier(this.nowMs(), index, up);
      },
    };
    const machine = new Machine(config.interfaces, this.poller, listener, this.log);
    this.prepared = { machine, host: new KernelHost(machine, this.recorder, this.nowMs), config };
  }

  release({ epochMs, sampleIntervalMs, firstSampleMs }: Release): void {
    this.epochMs = epochMs;
    this.sampleIntervalMs = sampleIntervalMs;
    this.sampleAtMs = firstSampleMs;
    this.cpuAtRelease = cpuSeconds();
    // Sleeps deaf, so that the first Hellos of a quicker neighbour wait in the socket and are not lost.
    while (this.nowMs() < 0) new Poller().turn(-this.nowMs());
    this.start(this.parts().config);
  }

  start(config: RouterConfig): number {
    const { machine, host } = this.parts();
    this.removeStaleRoutes();
    this.configure(config);
    const nowMs = (this.stepAtMs = this.nowMs());
    this.router = new Router(config, MECHANISMS, host, nowMs, {
      carrier: [...machine.carrier],
      saved: this.saved ?? undefined,
    });
    this.saved = null;
    this.stalls.beginTurn(this.nowMs(), this.poller.sleptMs);
    this.router.setCosts(this.costs);
    this.log.info(
      `Router ${formatAddress(config.routerId)} started on ${config.interfaces.length} interfaces`,
    );
    return nowMs;
  }

  stop(): number {
    const nowMs = this.nowMs();
    this.report(nowMs);
    this.saved = this.router?.save(nowMs) ?? null;
    this.router = null;
    this.stepAtMs = Infinity;
    this.report(nowMs, this.saved?.graceful);
    // The reply goes first: a large table takes long to remove under a CPU limit.
    this.staleRoutes = !this.saved?.graceful;
    this.log.info('Router stopped');
    return nowMs;
  }

  command(command: RouterCommand): void {
    if (command.type === 'reconfigure') this.configure(command.config);
    this.rouse()?.command(this.nowMs(), command);
  }

  setCosts(costs: CostModel, cpu: number | null): void {
    this.stalls.cpu = cpu;
    this.costs = costs;
    this.rouse()?.setCosts(costs);
  }

  inspect(table: Table): Row[] | null {
    return this.router && inspect(this.router, this.nowMs(), table);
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
      if (this.router && nowMs >= this.stepAtMs) this.work(this.router, nowMs);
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
    this.parts().machine.sockets.configure(config.interfaces);
    this.stalls.limitMs = stallLimitMs(config);
  }

  /** The router, if it is running, with a step made due for what the caller is about to give it. */
  private rouse(): Router | null {
    if (this.router) this.stepAtMs = 0;
    return this.router;
  }

  private work(router: Router, startMs: number): void {
    const { host } = this.parts();
    const rowsBefore = host.rows;
    let nowMs = startMs;
    do {
      host.stepStartMs = nowMs;
      this.stepAtMs = router.step(nowMs);
      nowMs = this.nowMs();
    } while (this.stepAtMs <= nowMs && nowMs < startMs + SLICE_MS);
    host.commitRoutes();
    this.stalls.items += host.rows - rowsBefore;
    if (host.rows >= MOST_ROWS) this.report(this.nowMs());
  }

  private endTurn(nowMs: number): void {
    if (this.router) this.stalls.endTurn(nowMs, this.poller.sleptMs);
  }

  private removeStaleRoutes(): void {
    if (this.staleRoutes) this.parts().machine.table.clear();
    this.staleRoutes = false;
  }

  private report(nowMs: number, routesKept = false): void {
    // The report that follows a stall may be the last that a run waits for.
    this.endTurn(nowMs);
    const observation = this.recorder.flush(nowMs, this.router?.takeStatus() ?? null, {
      cpuSeconds: cpuSeconds() - this.cpuAtRelease,
      socketDrops: this.parts().machine.sockets.drops(),
      timerLateMs: this.lateMs,
      stalls: this.stalls.take(),
    });
    this.channel.send(encodeObservation(routesKept ? { ...observation, routesKept } : observation));
    this.lateMs = 0;
    this.parts().host.rows = 0;
  }
}
