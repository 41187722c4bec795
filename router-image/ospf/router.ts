import { ALL_D_ROUTERS } from './address.js';
import type { BfdNotice } from './bfd/api.js';
import type { RouterCommand } from './commands.js';
import type { RouterConfig } from './config.js';
import { configure } from './configure.js';
import type { CostModel } from './costs.js';
import type { Mechanism } from './hooks.js';
import { ZERO_COUNTS } from './host.js';
import type { Route, RouterHost, RouterStatus } from './host.js';
import { inspect } from './inspect.js';
import type { Row, Topic } from './inspect.js';
import { Instance } from './instance.js';
import { checkInvariants } from './invariants.js';
import { WHY } from './origination/originator.js';
import { changeReservation, hasTrafficEngineering } from './origination/traffic-engineering.js';
import { finishJob, step } from './processor.js';
import type { SavedState } from './restart/restart.js';
import { EXTERNAL_2 } from './routing/path.js';
import type { SkippedStart } from './skipped-start.js';
import { ROUTER_LSA } from './wire/lsa.js';

export type { SavedState, Row, Topic };

export interface Start {
  /** For each interface; true where not given. */
  carrier?: boolean[];
  saved?: SavedState | null;
}

/**
 * An OSPFv2 router as a pure state machine. Its host gives it packets, commands and the time, and after each of
 * those calls `step`. A crash is dropping the object.
 */
export class Router {
  private instance: Instance;
  private readonly carriers: boolean[];

  constructor(
    config: RouterConfig,
    private readonly mechanisms: readonly Mechanism[],
    host: RouterHost,
    nowMs: number,
    start: Start = {},
  ) {
    const counters = { ...ZERO_COUNTS, reasons: {} };
    this.carriers = config.interfaces.map((_, index) => start.carrier?.[index] ?? true);
    this.instance = new Instance(config, this.mechanisms, host, counters, nowMs);
    for (const range of config.externals) this.instance.externals.edit(range, range);
    this.begin(start.saved ?? null);
  }

  /** Only queues the packet. The router keeps `bytes`. */
  receive(nowMs: number, index: number, source: number, destination: number, bytes: Buffer): void {
    const iface = this.instance.interfaces.all[index];
    if (iface.state === 'Down' || (destination === ALL_D_ROUTERS && !iface.hearsAllDRouters)) return;
    this.instance.input.add({ iface, source, destination, bytes, atMs: nowMs, trusted: false });
  }

  /** Queues a UDP datagram that came with a TTL of 255. False if BFD on that interface is off, or the line card's. */
  receiveBfd(nowMs: number, index: number, source: number, destination: number, bytes: Buffer): boolean {
    const { interfaces, bfd, input } = this.instance;
    const iface = interfaces.all[index];
    if (!bfd.listensOn(iface)) return false;
    input.add({ iface, source, destination, bytes, atMs: nowMs, trusted: false, isBfd: true });
    return true;
  }

  /** News of an offloaded session. */
  bfdChanged(nowMs: number, notice: BfdNotice): void {
    this.instance.bfd.notice(nowMs, notice);
  }

  /** For a host that is about to drop the router. */
  stopBfd(nowMs: number, saved: SavedState | null): void {
    this.instance.bfd.stop(saved?.graceful ? saved.graceEndsAtMs - nowMs : 0);
  }

  /** Does at most one bounded job, and gives the time at which to call again. */
  step(nowMs: number): number {
    return step(this.instance, nowMs);
  }

  carrier(nowMs: number, index: number, up: boolean): void {
    this.carriers[index] = up;
    this.interrupt(nowMs, () => this.instance.interfaces.all[index].setCarrier(up));
  }

  /** Commands go ahead of all OSPF work. */
  command(nowMs: number, command: RouterCommand): void {
    this.interrupt(nowMs, () => this.obey(command));
  }

  /** For a host that builds a network at rest, without flooding. */
  skipStart<T>(nowMs: number, act: (start: SkippedStart) => T): T {
    return this.interrupt(nowMs, () => act(this.instance.skippedStart));
  }

  /** The end of the last job, whose modelled time is all charged as it starts. */
  get busyUntilMs(): number {
    return this.instance.nowMs;
  }

  setCosts(costs: CostModel): void {
    this.instance.meter.use(costs);
  }

  /** What outlives a stop, for the next router's `start`; null if nothing does. */
  save(nowMs: number): SavedState | null {
    return this.instance.restart.save(Math.max(nowMs, this.instance.nowMs));
  }

  /** The route that a packet for that address would take. */
  lookup(address: number): Route | null {
    const { restart, tables } = this.instance;
    return restart.keptRoutes
      ? restart.lookup(address)
      : (tables.destinations.match(address, EXTERNAL_2)?.route ?? null);
  }

  inspect(nowMs: number, topic: Topic): Row[] {
    return inspect(this.instance, nowMs, topic);
  }

  /** Throws if its data structures are unsound. It is slow, and meant for tests. */
  checkInvariants(): void {
    checkInvariants(this.instance);
  }

  /** The peak of the queues starts anew with each call. */
  takeStatus(): RouterStatus {
    const { instance } = this;
    const { counters, input } = instance;
    const unacknowledged = instance.retransmissionLists.size;
    let oldestMs = Infinity;
    for (const { neighbors } of unacknowledged > 0 ? instance.interfaces.all : [])
      for (const neighbor of neighbors) oldestMs = Math.min(oldestMs, neighbor.oldestUnacknowledgedMs());
    return {
      counters: { ...counters, reasons: { ...counters.reasons } },
      queueDepth: input.depth,
      peakQueueDepth: input.takePeakDepth(),
      peakSilence: instance.peakSilence,
      unacknowledged,
      oldestUnacknowledgedMs: oldestMs === Infinity ? null : oldestMs,
      workPending:
        instance.originator.pending > 0 ||
        instance.restart.inProgress ||
        instance.routing.busy ||
        instance.externals.busy ||
        instance.refresher.busy ||
        instance.bfd.busy ||
        instance.hooks.busy.some((busy) => busy()) ||
        instance.interfaces.onLans.some(({ state }) => state === 'Waiting'),
      lsas: instance.database.size,
      routes: instance.tables.routeCount,
    };
  }

  private begin(saved: SavedState | null): void {
    const { instance } = this;
    configure(instance, instance.config, this.carriers);
    if (saved) instance.restart.resume(saved);
  }

  private interrupt<T>(nowMs: number, act: () => T): T {
    const { scheduler } = this.instance;
    scheduler.nowMs = Math.max(scheduler.nowMs, nowMs);
    const result = act();
    finishJob(this.instance);
    return result;
  }

  private obey(command: RouterCommand): void {
    const { instance } = this;
    switch (command.type) {
      case 'add-externals':
        return command.ranges.forEach((range) => instance.externals.edit(range, range));
      case 'withdraw-externals':
        return command.ranges.forEach((range) => instance.externals.edit(range, null));
      case 'reconfigure':
        if (command.config.routerId === instance.routerId)
          return configure(instance, command.config, this.carriers);
        instance.formerIds.ids.set(instance.routerId, instance.nowMs).delete(command.config.routerId);
        return this.startOver(command.config, null);
      case 'refresh':
        return instance.refresher.order(command.fraction, command.windowMs);
      case 'renew':
        return this.renew(command.lsa, command.index);
      case 'mute':
        return instance.interfaces.all.forEach(
          (iface) => (iface.muted = command.interfaces.includes(iface.index)),
        );
      case 'rest':
        return this.rest();
      case 'prepare-restart':
        return instance.restart.prepare();
      case 'lose-database': {
        const saved = this.save(instance.nowMs);
        return this.startOver(instance.config, saved && { ...saved, graceful: false });
      }
    }
  }

  /** The database, the routes and the phases of Hellos and refreshes stay. */
  private rest(): void {
    const { instance } = this;
    instance.restedAtMs = Math.floor(instance.nowMs);
    instance.routing.timing.rest();
    for (const { updates, neighbors } of instance.interfaces.all) {
      updates?.configure();
      for (const neighbor of neighbors) neighbor.updates.configure();
    }
    for (const hook of instance.hooks.rested) hook();
  }

  private renew(kind: 'router' | 'te' | 'external', index: number): void {
    const { instance } = this;
    if (kind === 'external') return instance.externals.renew(index);
    const links = instance.interfaces.all.filter(hasTrafficEngineering);
    if (kind === 'te')
      return links.length > 0 ? changeReservation(instance, links[index % links.length]) : undefined;
    const areas = [...instance.areas.values()];
    const area = areas.at(index % areas.length);
    if (!area) return;
    area.renewals++;
    instance.originator.touch(area.store, ROUTER_LSA, instance.routerId, WHY.forced);
  }

  /** Ends this life of the protocol, telling the host of all that goes with it, and begins another. */
  private startOver(config: RouterConfig, saved: SavedState | null): void {
    const old = this.instance;
    const { host, nowMs } = old;
    for (const { index, neighbors } of old.interfaces.all) {
      for (const { id, state } of neighbors) {
        const change = { from: state, to: 'Down', cause: 'KillNbr' } as const;
        host.event({ atMs: nowMs, type: 'neighbor', interface: index, neighborId: id, ...change });
      }
    }
    for (const lsa of old.database.all()) old.database.report('removed', lsa);
    old.bfd.closeAll();
    old.restart.dropKeptRoutes();
    for (const { address, length } of old.tables.destinations.routes())
      host.route(nowMs, address, length, null);
    if (old.mechanisms.congestion > 0) host.event({ atMs: nowMs, type: 'congestion', level: 'none' });
    if (old.mechanisms.limitState !== 'normal')
      host.event({ atMs: nowMs, type: 'database-limit', state: 'normal' });
    const instance = (this.instance = new Instance(config, this.mechanisms, host, old.counters, nowMs));
    instance.meter.use(old.meter.costs);
    instance.externals.inherit(old.externals);
    for (const [id, atMs] of old.formerIds.ids) instance.formerIds.ids.set(id, atMs);
    this.begin(saved);
    for (const iface of instance.interfaces.all)
      iface.cryptographicSequence = old.interfaces.all.at(iface.index)?.cryptographicSequence ?? 0;
  }
}
