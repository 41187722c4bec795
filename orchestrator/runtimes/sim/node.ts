import { HostedRouter } from '../../../router-image/hosted-router.js';
import { networkOf } from '../../../router-image/ospf/address.js';
import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import type { InterfaceConfig } from '../../../router-image/ospf/config.js';
import type { NextHop, OutgoingPacket, RouterHost, RouterStatus } from '../../../router-image/ospf/host.js';
import type { SkippedStart } from '../../../router-image/ospf/skipped-start.js';
import type { PluginCode } from '../../../router-image/plugins/plugin.js';
import type { Observation } from '../../../router-image/telemetry/observation.js';
import { Recorder } from '../../../router-image/telemetry/recorder.js';
import type { RouterState } from '../../model/network.js';
import type { Limits } from '../../model/plan.js';
import { SimBfd } from './bfd.js';
import { DAEMON_COSTS, costsUnder } from './costs.js';
import { isMulticast } from './frames.js';
import type { Datagram } from './frames.js';
import type { Clock, SimEvent, Port, PortOwner } from './port.js';

/** A router and the little of a kernel that it needs. */
export class SimNode implements SimEvent, PortOwner {
  slot = -1;
  readonly ports: Port[] = [];
  private readonly hosted: HostedRouter;
  private readonly bfd: SimBfd;
  private recorder = new Recorder();
  private datagrams = 0;
  private busyInEarlierLivesMs = 0;
  /** Its share of a core, and its busy time and core time when it was given that. */
  private share = { cpu: 1, busyMs: 0, coreMs: 0 };
  /** The last observation, while the router has done nothing since and it says nothing new. */
  private unchanged: Observation | null = null;

  constructor(
    private readonly state: RouterState,
    plugins: readonly PluginCode[],
    private readonly shared: Pick<RouterHost, 'pool' | 'startTrees'>,
    private readonly clock: Clock,
    private readonly observe: (observation: Observation) => void,
  ) {
    this.hosted = new HostedRouter(DAEMON_COSTS, plugins);
    this.bfd = new SimBfd(this.hosted, this.ports, clock, state.config.seed, () => this.wake());
  }

  get routerId(): number {
    return this.state.config.routerId;
  }

  start(): void {
    this.stop();
    for (const port of this.ports) port.reshape();
    const recorder = this.recorder;
    this.hosted.start(
      this.state.config,
      {
        pool: this.shared.pool,
        startTrees: this.shared.startTrees,
        bfd: this.bfd,
        send: (packet) => this.send(packet),
        lsa: (atMs, change, lsa) => recorder.lsa(atMs, change, lsa),
        lsaSet: (atMs, set) => recorder.lsaSet(atMs, set),
        route: (atMs, address, length, route) => recorder.route(atMs, address, length, route),
        routeColumns: (atMs, columns) => recorder.routeColumns(atMs, columns),
        event: (event) => recorder.event(event),
      },
      this.clock.nowMs,
      this.ports.map((port) => port.end.carrier),
    );
    this.wake();
  }

  stop(): void {
    if (!this.hosted.router) return;
    this.hosted.stop(this.clock.nowMs, () => {
      const busyMs = this.report()?.counters.busyMs ?? 0;
      this.busyInEarlierLivesMs += busyMs;
      this.recorder = new Recorder();
      this.unchanged = null;
    });
    this.clock.agenda.remove(this);
  }

  limit(limits: Limits): void {
    const busyMs = this.busyUntilNowMs(this.report());
    this.share = { cpu: Math.min(limits.cpu ?? 1, 1), busyMs, coreMs: this.coreMs(busyMs) };
    this.hosted.setCosts(costsUnder(limits));
    this.wake();
  }

  command(command: RouterCommand): void {
    if (command.type === 'reconfigure') for (const port of this.ports) port.reshape();
    this.hosted.command(this.clock.nowMs, command);
    this.wake();
  }

  /** Undefined if the router has failed. */
  skipStart<T>(act: (start: SkippedStart) => T): T | undefined {
    const result = this.hosted.skipStart(this.clock.nowMs, act);
    this.wake();
    return result;
  }

  carrierChanged(port: Port): void {
    port.carrier = port.end.carrier;
    if (!port.carrier) port.reset();
    this.hosted.carrier(this.clock.nowMs, port.index, port.carrier);
    this.wake();
  }

  report(): RouterStatus | null {
    const untilMs = this.clock.nowMs;
    if (this.unchanged) {
      this.observe({ ...this.unchanged, untilMs });
      return this.unchanged.status;
    }
    const status = this.hosted.takeStatus(untilMs);
    const cpuSeconds = (this.busyInEarlierLivesMs + (status?.counters.busyMs ?? 0)) / 1000;
    const coreSeconds = this.coreMs(this.busyUntilNowMs(status)) / 1000;
    const host = { cpuSeconds, coreSeconds, socketDrops: 0, timerLateMs: 0 };
    const observation = this.recorder.flush(untilMs, status, host);
    const { lsas, routes, events } = observation;
    const isIdle = !status?.peakQueueDepth && (this.hosted.router?.busyUntilMs ?? 0) <= untilMs;
    if (
      lsas.length + routes.length + events.length === 0 &&
      !observation.routeColumns &&
      !observation.lsaSet &&
      isIdle
    )
      this.unchanged = observation;
    this.observe(Object.assign(observation, this.hosted.notes));
    return status;
  }

  fire(): void {
    if (!this.hosted.router) return;
    this.unchanged = null;
    const { agenda, nowMs } = this.clock;
    const deadlineMs = Math.max(this.hosted.step(nowMs), nowMs);
    if (deadlineMs !== agenda.keyOf(this)) agenda.put(this, deadlineMs);
  }

  interfaceOf(port: Port): InterfaceConfig {
    return this.state.config.interfaces[port.end.interface];
  }

  arrive(port: Port, datagram: Datagram, bytes: Buffer): void {
    if (datagram.isBfd) return this.bfd.arrive(port, datagram, bytes);
    if (!this.hosted.router) return;
    const { source, destination, gateway, ttl } = datagram;
    if (destination === gateway || this.hasAddress(destination)) {
      this.hosted.receive(this.clock.nowMs, port.index, source, destination, bytes);
      this.fire();
    } else if (ttl > 1) {
      this.forward({ ...datagram, bytes, ttl: ttl - 1, reassembly: null }, null);
    }
  }

  private hasAddress(wanted: number): boolean {
    return this.ports.some(({ address }) => address === wanted);
  }

  /** Without what is left of the job in hand, so that no interval holds more work than it had time for. */
  private busyUntilNowMs(status: RouterStatus | null): number {
    const leftMs = Math.max((this.hosted.router?.busyUntilMs ?? 0) - this.clock.nowMs, 0);
    return this.busyInEarlierLivesMs + (status?.counters.busyMs ?? 0) - leftMs;
  }

  private coreMs(busyMs: number): number {
    return this.share.coreMs + (busyMs - this.share.busyMs) * this.share.cpu;
  }

  private wake(): void {
    this.unchanged = null;
    if (this.hosted.router) this.clock.agenda.put(this, this.clock.nowMs);
  }

  private send({ interface: index, destination, bytes, tos, ttl }: OutgoingPacket): void {
    const port = this.ports[index];
    const id = this.datagrams++;
    const source = port.address;
    const datagram = { source, destination, gateway: destination, tos, ttl, id, bytes, reassembly: null };
    if (ttl === 1 || isMulticast(destination)) port.send(datagram);
    else this.forward(datagram, index);
  }

  /** As a kernel does: an attached subnet first, then the routing table, kept to `through` if it can be. */
  private forward(datagram: Datagram, through: number | null): void {
    const { destination } = datagram;
    const attached = this.state.config.interfaces.findIndex(
      ({ address, prefixLength }, index) =>
        this.ports[index].end.carrier &&
        networkOf(address, prefixLength) === networkOf(destination, prefixLength),
    );
    const hops: readonly NextHop[] =
      attached >= 0
        ? [{ interface: attached, address: 0 }]
        : (this.hosted.router?.lookup(destination)?.nextHops ?? []);
    const hop = hops.find((each) => each.interface === through) ?? hops.at(0);
    if (hop) this.ports[hop.interface].send({ ...datagram, gateway: hop.address || destination });
  }
}
