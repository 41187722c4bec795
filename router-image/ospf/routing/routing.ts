import { lengthOf } from '../address.js';
import type { Database } from '../database/database.js';
import type { Area, Lsa } from '../database/store.js';
import { ASBR_SUMMARY_LSA, EXTERNAL_LSA, NETWORK_LSA, NSSA_LSA, SUMMARY_LSA } from '../wire/lsa.js';
import type { Task, Timer } from '../work/scheduler.js';
import type { LsaSet } from '../pool/lsa-set.js';
import type { Vertex } from '../pool/vertex.js';
import { AdoptedExternals } from './adopt-externals.js';
import { adoptGraph } from './adopt-graph.js';
import { AsbrPaths } from './asbr-paths.js';
import { calculate } from './calculation.js';
import type { CalculationContext } from './calculation.js';
import { EXTERNAL, INTERNAL, type Destination } from './destination.js';
import type { Destinations } from './destinations.js';
import { ExternalRoutes } from './external-routes.js';
import type { Graph } from './graph.js';
import { Choice } from './path.js';
import { settleDestination } from './settle.js';
import type { SettleContext } from './settle.js';
import { SpfTiming } from './spf-throttle.js';
import { empty } from './topology.js';

export type RoutingContext = CalculationContext &
  SettleContext & { readonly database: Pick<Database, 'external'> };

/** Prefixes worked out in one job. */
const SLICE = 256;

/**
 * Keeps the routing table in step with the database. A router- or network-LSA calls for SPF; whatever else
 * changes, only the prefixes that depend on it are worked out again (RFC 2328 §16.5, §16.6).
 */
export class Routing {
  private readonly destinations: Destinations;
  private readonly asbrs: AsbrPaths;
  private readonly externalRoutes: ExternalRoutes;
  private readonly choice: Choice;
  readonly timing: SpfTiming;
  private readonly spfTimer: Timer;
  private calculation: Iterator<void, void> | null = null;
  /** The type-5 LSAs still to be gone through, of each ASBR whose path has changed. */
  private readonly followers = new Map<number, Iterator<Lsa, unknown>>();
  /** While it runs, they wait. */
  private readonly externalTimer: Timer;
  private adopted: AdoptedExternals | null = null;
  private readonly task: Task;

  constructor(private readonly context: RoutingContext) {
    this.destinations = context.tables.destinations;
    this.choice = new Choice(context.tables.hopSets);
    this.asbrs = new AsbrPaths(context);
    this.externalRoutes = new ExternalRoutes(context);
    this.timing = new SpfTiming(context);
    this.task = context.scheduler.task(() => this.slice());
    this.externalTimer = context.scheduler.timer(() => this.task.wake());
    this.spfTimer = context.scheduler.timer(() => {
      if (this.calculation) return this.spfTimer.after(1);
      this.timing.ran();
      this.calculation = calculate(context);
      if (this.slice()) this.task.wake();
    });
  }

  get busy(): boolean {
    return this.spfTimer.running || this.externalTimer.running || this.task.waiting;
  }

  /** A live LSA has come into the database. */
  offer(lsa: Lsa): void {
    this.list(lsa, true);
  }

  /** A live LSA is about to change or go. */
  withdraw(lsa: Lsa): void {
    this.list(lsa, false);
  }

  rootChanged(area: Area): void {
    const graph = this.context.tables.graphOf(area);
    this.topologyChanged(graph, graph.root);
  }

  /** Runs any SPF that is waiting, without more delay. */
  hurry(): void {
    if (this.spfTimer.running) this.spfTimer.within(0);
    if (this.externalTimer.running) this.externalTimer.within(0);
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
    this.asbrs.markAll();
  }

  /** Its path has changed, or its flags. */
  vertexChanged(graph: Graph, vertex: Vertex, isSpecial: boolean): void {
    const { area } = graph;
    const { id } = vertex;
    for (const stub of graph.linksOf(vertex).stubs) this.mark(this.destinations.ofStub(stub), INTERNAL);
    if (vertex === graph.root) for (const { destination } of graph.ownStubs) this.mark(destination, INTERNAL);
    if (!isSpecial || id === this.context.routerId) return;
    const from = (type: number): Iterable<Lsa> => area.store.lsas.from(type, id)?.values() ?? [];
    for (const lsa of from(SUMMARY_LSA)) this.mark(this.destinationOf(lsa), INTERNAL);
    for (const lsa of from(NSSA_LSA)) this.mark(this.destinationOf(lsa), EXTERNAL);
    for (const lsa of from(ASBR_SUMMARY_LSA)) this.asbrs.mark(lsa.id);
    this.asbrs.mark(id);
  }

  /** Whether that router is in the tree of any area, or is an ASBR with a path. */
  reaches(id: number): boolean {
    const { areas, tables } = this.context;
    const isInTree = (area: Area): boolean => tables.graphOf(area).reach(id) !== null;
    return (
      id === this.context.routerId ||
      [...areas.values()].some(isInTree) ||
      tables.asbrPaths.get(id | 0) !== null
    );
  }

  /** Before an area is configured away. */
  forget(area: Area): void {
    while (this.calculation) this.slice();
    empty(this.context, this.context.tables.graphOf(area));
    this.context.tables.setRanges(area, []);
  }

  /** The router- and network-LSAs of a set are now in the area's database, which held only the router's own. */
  adopt(area: Area, set: LsaSet): void {
    while (this.calculation) this.slice();
    const graph = this.context.tables.graphOf(area);
    const networks = [...graph.all()].filter(({ isNetwork }) => isNetwork);
    this.reconsiderAll();
    adoptGraph(this.context, graph, set);
    // Its own network-LSAs may be newer than the set's.
    for (const vertex of networks) this.topologyChanged(graph, graph.links.hearOf(vertex));
  }

  /** True after `adopt`, until the path to any ASBR is worked out again. */
  get mayAdoptExternals(): boolean {
    return this.context.tables.asbrPaths.isUntouched && !this.calculation;
  }

  /** The type-5 LSAs of a set are now in the database, which held only the router's own. */
  adoptExternals(set: LsaSet): void {
    const { context } = this;
    const { first } = context.tables.asbrPaths;
    if (first)
      this.adopted = new AdoptedExternals(
        context,
        context.database.external,
        this.externalRoutes,
        first,
        set,
      );
    this.task.wake();
  }

  private list(lsa: Lsa, present: boolean): void {
    const { type, id } = lsa;
    const graph = lsa.store.area && type <= NETWORK_LSA ? this.context.tables.graphOf(lsa.store.area) : null;
    if (graph) return this.topologyChanged(graph, graph.vertex(id, type === NETWORK_LSA));
    if (type > NSSA_LSA || lsa.advertisingRouter === this.context.routerId) return;
    if (type === ASBR_SUMMARY_LSA) {
      this.asbrs.list(lsa, present);
      return this.task.wake();
    }
    const destination = this.destinationOf(lsa);
    if (present) destination.add(lsa);
    else destination.delete(lsa);
    if (!present && type !== SUMMARY_LSA) this.externalRoutes.withdrawn(lsa, destination);
    this.mark(destination, type === SUMMARY_LSA ? INTERNAL : EXTERNAL);
  }

  private topologyChanged(graph: Graph, vertex: Vertex): void {
    graph.stale.add(vertex);
    this.spfTimer.at(this.timing.dueMs(this.spfTimer.dueMs));
  }

  private destinationOf(lsa: Lsa): Destination {
    return this.destinations.at(lsa.id, lengthOf(lsa.mask));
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
    const { context, destinations, asbrs, followers } = this;
    for (const id of asbrs.due.size > 0 ? asbrs.due : []) {
      this.adopted?.takeFrom(id);
      const lsas = asbrs.settle(id, this.choice) && context.database.external.lsas.from(EXTERNAL_LSA, id);
      if (lsas) followers.set(id, lsas.values());
      if (lsas && context.settings.externalDelayMs > 0)
        this.externalTimer.within(context.settings.externalDelayMs);
      return true;
    }
    if (context.tables.internalChanged && destinations.internalQueue.size === 0) {
      context.tables.internalChanged = false;
      this.externalRoutes.reviewForwarders();
    }
    const destination = destinations.internalQueue.shift() ?? destinations.externalQueue.shift();
    if (destination?.due) settleDestination(context, this.choice, this.externalRoutes, destination);
    if (destination) return true;
    if (this.externalTimer.running) return false;
    for (const [id, lsas] of followers) {
      const next = lsas.next();
      if (next.done) followers.delete(id);
      else settleDestination(context, this.choice, this.externalRoutes, this.destinationOf(next.value));
      return true;
    }
    return false;
  }
}
