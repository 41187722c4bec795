import { lengthOf } from '../address.js';
import type { Area } from '../area.js';
import { SpfTiming } from '../congestion/spf-throttle.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { BOUNDARY_LSA, EXTERNAL_LSA, NETWORK_LSA, NSSA_LSA, ROUTER_LSA, SUMMARY_LSA } from '../wire/lsa.js';
import type { Task, Timer } from '../work/scheduler.js';
import { Boundaries } from './boundaries.js';
import { calculate } from './calculation.js';
import { Destinations, EXTERNAL, INTERNAL } from './destinations.js';
import type { Destination } from './destinations.js';
import { ExternalRoutes } from './external-routes.js';
import type { Vertex } from './graph.js';
import { HopSets } from './hop-sets.js';
import { Choice } from './path.js';
import { setRanges } from './ranges.js';
import { settleDestination } from './table.js';
import { dropLeaves } from './topology.js';

/** Prefixes worked out in one job. */
const SLICE = 256;

/**
 * Keeps the routing table in step with the database. A router- or network-LSA calls for SPF; whatever else
 * changes, only the prefixes that depend on it are worked out again (RFC 2328 §16.5, §16.6).
 */
export class Routing {
  readonly hopSets = new HopSets();
  readonly destinations = new Destinations();
  readonly boundaries: Boundaries;
  readonly externalRoutes: ExternalRoutes;
  routeCount = 0;
  /** The forwarding addresses have yet to be looked at. */
  internalChanged = false;
  private readonly choice = new Choice(this.hopSets);
  readonly timing: SpfTiming;
  private readonly spfTimer: Timer;
  private calculation: Iterator<void, void> | null = null;
  /** The type-5 LSAs still to be gone through, of each boundary router whose path has changed. */
  private readonly followers = new Map<number, Iterator<Lsa, unknown>>();
  private readonly task: Task;

  constructor(private readonly core: Core) {
    this.boundaries = new Boundaries(core);
    this.externalRoutes = new ExternalRoutes(core);
    this.timing = new SpfTiming(core);
    this.task = core.scheduler.task(() => this.slice());
    this.spfTimer = core.scheduler.timer(() => {
      if (this.calculation) return this.spfTimer.after(1);
      this.timing.ran();
      this.calculation = calculate(core);
      if (this.slice()) this.task.wake();
    });
  }

  get busy(): boolean {
    return this.spfTimer.running || this.task.waiting;
  }

  /** A live LSA has come into the database. */
  offer(lsa: Lsa): void {
    this.list(lsa, true);
  }

  /** A live LSA is about to change or go. */
  withdraw(lsa: Lsa): void {
    this.list(lsa, false);
  }

  rootChanged({ graph }: Area): void {
    this.topologyChanged(graph.root);
  }

  /** Runs any SPF that is waiting, without more delay. */
  hurry(): void {
    if (this.spfTimer.running) this.spfTimer.within(0);
  }

  /** The SPF throttle has changed. A run that is waiting is planned anew, as if its cause had come now. */
  retime(): void {
    if (this.spfTimer.running) this.spfTimer.at(this.timing.dueMs(Infinity));
  }

  reconsider(address: number, length: number): void {
    this.mark(this.destinations.at(address, length), INTERNAL);
  }

  reconsiderAll(): void {
    this.reconsider(0, 0);
    for (const destination of this.destinations.all()) this.mark(destination, INTERNAL);
    this.boundaries.markAll();
  }

  /** Its path has changed, or its flags. */
  vertexChanged({ leaves, area, id }: Vertex, isSpecial: boolean): void {
    for (const { destination } of leaves) this.mark(destination, INTERNAL);
    if (!isSpecial || id === this.core.routerId) return;
    const from = (type: number): Iterable<Lsa> => area.store.lsas.from(type, id)?.values() ?? [];
    for (const lsa of from(SUMMARY_LSA)) this.mark(this.destinationOf(lsa), INTERNAL);
    for (const lsa of from(NSSA_LSA)) this.mark(this.destinationOf(lsa), EXTERNAL);
    for (const lsa of from(BOUNDARY_LSA)) this.boundaries.mark(lsa.id);
    this.boundaries.mark(id);
  }

  /** Before an area is configured away. */
  forget(area: Area): void {
    while (this.calculation) this.slice();
    const { routers, networks } = area.graph;
    for (const { leaves } of [...routers.values(), ...networks.values()]) dropLeaves(this.core, leaves);
    setRanges(this.core, area, []);
  }

  private list(lsa: Lsa, present: boolean): void {
    const { type, id } = lsa;
    const graph = lsa.store.area?.graph;
    if (graph && type === ROUTER_LSA) return this.topologyChanged(graph.router(id));
    if (graph && type === NETWORK_LSA) {
      const { networkLsas } = graph.network(id);
      if (present) networkLsas?.push(lsa);
      else networkLsas?.splice(networkLsas.indexOf(lsa), 1);
      return this.topologyChanged(graph.network(id));
    }
    if (type > NSSA_LSA || lsa.advertisingRouter === this.core.routerId) return;
    if (type === BOUNDARY_LSA) {
      this.boundaries.list(lsa, present);
      return this.task.wake();
    }
    const destination = this.destinationOf(lsa);
    if (present) destination.add(lsa);
    else destination.delete(lsa);
    if (!present && type !== SUMMARY_LSA) this.externalRoutes.withdrawn(lsa, destination);
    this.mark(destination, type === SUMMARY_LSA ? INTERNAL : EXTERNAL);
  }

  private topologyChanged(vertex: Vertex): void {
    vertex.area.graph.stale.add(vertex);
    this.spfTimer.at(this.timing.dueMs(this.spfTimer.dueMs));
  }

  private destinationOf(lsa: Lsa): Destination {
    return this.destinations.at(lsa.id, lengthOf(lsa.word(0)));
  }

  private mark(destination: Destination, due: typeof INTERNAL | typeof EXTERNAL): void {
    this.destinations.mark(destination, due);
    this.task.wake();
  }

  private slice(): boolean {
    if (this.calculation && !this.calculation.next().done) return true;
    this.calculation = null;
    for (let left = SLICE; left > 0; left--) if (!this.advance()) return false;
    return true;
  }

  /** One small step, in the order of dependence. False when there is none left. */
  private advance(): boolean {
    const { core, destinations, boundaries, followers } = this;
    for (const id of boundaries.due.size > 0 ? boundaries.due : []) {
      const lsas = boundaries.settle(id, this.choice) && core.database.external.lsas.from(EXTERNAL_LSA, id);
      if (lsas) followers.set(id, lsas.values());
      return true;
    }
    if (this.internalChanged && destinations.internalQueue.size === 0) {
      this.internalChanged = false;
      this.externalRoutes.reviewForwarders();
    }
    const destination = destinations.internalQueue.shift() ?? destinations.externalQueue.shift();
    if (destination?.due) settleDestination(core, this.choice, destination);
    if (destination) return true;
    for (const [id, lsas] of followers) {
      const next = lsas.next();
      if (next.done) followers.delete(id);
      else settleDestination(core, this.choice, this.destinationOf(next.value));
      return true;
    }
    return false;
  }
}
