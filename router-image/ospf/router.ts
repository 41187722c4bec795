import { ALL_D_ROUTERS } from './address.js';
import type { RouterCommand } from './commands.js';
import type { RouterConfig } from './config.js';
import { configure } from './configure.js';
import type { SavedState } from './congestion/restart.js';
import { Core } from './core.js';
import type { CostModel } from './costs.js';
import { WHY } from './database/originator.js';
import { changeReservation, hasTrafficEngineering } from './database/traffic-engineering.js';
import { NEIGHBOR_STATES } from './host.js';
import type { Route, RouterHost, RouterStatus } from './host.js';
import { inspect } from './inspect.js';
import type { Row, Topic } from './inspect.js';
import { rest } from './rest.js';
import { EXTERNAL_2 } from './routing/path.js';
import { ROUTER_LSA } from './wire/lsa.js';
import { finishJob, step } from './work/processor.js';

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
  private core: Core;
  private readonly carriers: boolean[];

  constructor(config: RouterConfig, host: RouterHost, nowMs: number, start: Start = {}) {
    const counters = {
      packetsSent: 0,
      packetsReceived: 0,
      queueDrops: 0,
      packetsRejected: 0,
      retransmissions: 0,
      lsasOriginated: 0,
      lsasReceived: 0,
      spfRuns: 0,
      busyMs: 0,
      reasons: {},
    };
    this.carriers = config.interfaces.map((_, index) => start.carrier?.[index] ?? true);
    this.core = new Core(config, host, counters, nowMs);
    for (const range of config.externals) this.core.externals.edit(range, range);
    this.begin(start.saved ?? null);
  }

  /** Only queues the packet. The router keeps `bytes`. */
  receive(nowMs: number, index: number, source: number, destination: number, bytes: Buffer): void {
    const iface = this.core.interfaces[index];
    if (iface.state === 'Down' || (destination === ALL_D_ROUTERS && !iface.hearsAllDRouters)) return;
    this.core.input.add({ iface, source, destination, bytes, atMs: nowMs, trusted: false });
  }

  /** Does at most one bounded job, and gives the time at which to call again. */
  step(nowMs: number): number {
    return step(this.core, nowMs);
  }

  carrier(nowMs: number, index: number, up: boolean): void {
    this.carriers[index] = up;
    this.interrupt(nowMs, () => this.core.interfaces[index].setCarrier(up));
  }

  /** Commands go ahead of all OSPF work. */
  command(nowMs: number, command: RouterCommand): void {
    this.interrupt(nowMs, () => this.obey(command));
  }

  /** The end of the last job, whose modelled time is all charged as it starts. */
  get busyUntilMs(): number {
    return this.core.nowMs;
  }

  setCosts(costs: CostModel): void {
    this.core.meter.use(costs);
  }

  /** What outlives a stop, for the next router's `start`; null if nothing does. */
  save(nowMs: number): SavedState | null {
    return this.core.restart.save(Math.max(nowMs, this.core.nowMs));
  }

  /** The route that a packet for that address would take. */
  lookup(address: number): Route | null {
    const { restart, routing } = this.core;
    return restart.keptRoutes
      ? restart.lookup(address)
      : (routing.destinations.match(address, EXTERNAL_2)?.route ?? null);
  }

  inspect(nowMs: number, topic: Topic): Row[] {
    return inspect(this.core, nowMs, topic);
  }

  status(): RouterStatus {
    const { core } = this;
    const { counters, input } = core;
    let unacknowledged = 0;
    let oldestMs = Infinity;
    for (const { neighbors } of core.interfaces) {
      for (const { retransmissions } of neighbors) {
        unacknowledged += retransmissions.size;
        oldestMs = Math.min(oldestMs, retransmissions.oldestMs());
      }
    }
    const peakQueueDepth = input.peakDepth;
    input.peakDepth = input.depth;
    return {
      counters: { ...counters, reasons: { ...counters.reasons } },
      queueDepth: input.depth,
      peakQueueDepth,
      unacknowledged,
      oldestUnacknowledgedMs: oldestMs === Infinity ? null : oldestMs,
      workPending:
        core.originator.pending > 0 ||
        core.restart.inProgress ||
        [core.routing, core.externals, core.refresher, core.formerIds].some(({ busy }) => busy) ||
        core.interfaces.some(({ state }) => state === 'Waiting'),
      lsas: core.database.size,
      routes: core.routing.routeCount,
    };
  }

  private begin(saved: SavedState | null): void {
    const { core } = this;
    configure(core, core.config, this.carriers);
    if (saved) core.restart.resume(saved);
  }

  private interrupt(nowMs: number, act: () => void): void {
    const { scheduler } = this.core;
    scheduler.nowMs = Math.max(scheduler.nowMs, nowMs);
    act();
    finishJob(this.core);
  }

  private obey(command: RouterCommand): void {
    const { core } = this;
    switch (command.type) {
      case 'add-externals':
        return command.ranges.forEach((range) => core.externals.edit(range, range));
      case 'withdraw-externals':
        return command.ranges.forEach((range) => core.externals.edit(range, null));
      case 'reconfigure':
        if (command.config.routerId === core.routerId) return configure(core, command.config, this.carriers);
        core.formerIds.ids.set(core.routerId, core.nowMs).delete(command.config.routerId);
        return this.startOver(command.config, null);
      case 'refresh':
        return core.refresher.order(command.fraction, command.windowMs);
      case 'renew':
        return this.renew(command.lsa, command.index);
      case 'mute':
        return core.interfaces.forEach((iface) => (iface.muted = command.interfaces.includes(iface.index)));
      case 'rest':
        return rest(core);
      case 'prepare-restart':
        return core.restart.prepare();
      case 'lose-database': {
        const saved = this.save(core.nowMs);
        return this.startOver(core.config, saved && { ...saved, graceful: false });
      }
    }
  }

  private renew(kind: 'router' | 'te' | 'external', index: number): void {
    const { core } = this;
    if (kind === 'external') return core.externals.renew(index);
    const links = core.interfaces.filter(hasTrafficEngineering);
    if (kind === 'te')
      return links.length > 0 ? changeReservation(core, links[index % links.length]) : undefined;
    const areas = [...core.areas.values()];
    const area = areas.at(index % areas.length);
    if (!area) return;
    area.renewals++;
    core.originator.touch(area.store, ROUTER_LSA, core.routerId, WHY.forced);
  }

  /** Ends this life of the protocol, telling the host of all that goes with it, and begins another. */
  private startOver(config: RouterConfig, saved: SavedState | null): void {
    const old = this.core;
    const { host, nowMs } = old;
    for (const { index, neighbors } of old.interfaces) {
      for (const { id, state } of neighbors) {
        const change = { from: NEIGHBOR_STATES[state], to: 'Down', cause: 'KillNbr' } as const;
        host.event({ atMs: nowMs, type: 'neighbor', interface: index, neighborId: id, ...change });
      }
    }
    for (const lsa of old.database.all()) old.database.report('removed', lsa);
    old.restart.dropKeptRoutes();
    for (const { address, length, path } of old.routing.destinations.all())
      if (path) host.route(nowMs, address, length, null);
    if (old.detector.level > 0) host.event({ atMs: nowMs, type: 'congestion', level: 'none' });
    const core = (this.core = new Core(config, host, old.counters, nowMs));
    core.meter.use(old.meter.costs);
    core.externals.inherit(old.externals);
    for (const [id, atMs] of old.formerIds.ids) core.formerIds.ids.set(id, atMs);
    this.begin(saved);
    for (const iface of core.interfaces)
      iface.cryptographicSequence = old.interfaces.at(iface.index)?.cryptographicSequence ?? 0;
  }
}
