import { isDeepStrictEqual } from 'node:util';
import type { LimitState, InstalledSet, RouteColumns, RouterEvent } from '../../router-image/ospf/host.js';
import type { ObservedRoute } from '../../router-image/telemetry/observation.js';
import type { Action, Plan } from '../model/plan.js';
import { Adjacencies } from './adjacencies.js';
import { adjacencyComplaints, expectedAdjacencies, mismatches } from './adjacency-check.js';
import { Databases } from './databases.js';
import { dataPlaneStart } from './delivery/data-plane.js';
import { Delivery } from './delivery/delivery.js';
import { LsaTrace } from './detail/lsa-trace.js';
import { Explainer } from './explain/explainer.js';
import type { Reader } from './inbox.js';
import { ListingCheck } from './listing-check.js';
import { RouterLoad } from './router-load.js';
import type { Sample } from './router-load.js';
import { entryOf, spfMsOf } from './log-entries.js';
import { LossCauses } from './losses/causes.js';
import type { ObservedStart } from './observed-start.js';
import { Reachability } from './reachability.js';
import { CAUSES, toSeconds } from '../model/result.js';
import type { Complaint, LogEntry, NotConverged } from '../model/result.js';
import { RouteTables } from './route-tables.js';
import type { HeldRoute } from './route-tables.js';
import { TableCheck } from './table-check.js';
import { GroundTruth, changesShape } from './ground-truth.js';

/** What is known of a network at one instant: the ground truth, what the routers hold, and whether the two agree. */
export class Observer implements Reader {
  readonly truth: GroundTruth;
  readonly databases: Databases;
  readonly tables: RouteTables;
  readonly tableCheck: TableCheck;
  readonly listingCheck: ListingCheck;
  readonly adjacencies: Adjacencies;
  readonly explainer: Explainer;
  /** Null unless the plan has an LSA traced. */
  readonly trace: LsaTrace | null;
  readonly loads: RouterLoad[];
  /** By link. */
  readonly adjacenciesWanted: number[];
  /** All three are null until the network has first converged. */
  zeroMs: number | null = null;
  reachability: Reachability | null = null;
  delivery: Delivery | null = null;
  private readonly lossCauses: LossCauses;
  private readonly overLimit = new Map<number, LimitState>();

  constructor(
    plan: Plan,
    private readonly log: ((entry: LogEntry) => void) | undefined,
    private readonly start?: ObservedStart,
  ) {
    const truth = (this.truth = new GroundTruth(plan, start?.hopSets));
    this.databases = new Databases(truth);
    this.listingCheck = new ListingCheck(truth, this.databases);
    this.tables = new RouteTables(plan.routers.length, truth.hopSets);
    this.tableCheck = new TableCheck(
      truth,
      this.tables,
      (revisions) => this.zeroMs === null && isDeepStrictEqual(revisions, start?.revisions),
    );
    this.loads = plan.routers.map(() => new RouterLoad());
    this.adjacenciesWanted = truth.network.links.map((link) => expectedAdjacencies(truth.network, link));
    this.lossCauses = new LossCauses(truth);
    this.adjacencies = new Adjacencies(truth, this.lossCauses, this.adjacenciesWanted);
    this.explainer = new Explainer(truth);
    const { traced } = plan.routers[0].config;
    this.trace = traced ? new LsaTrace(truth, traced) : null;
  }

  /** Time and every counter start here. */
  begin(zeroMs: number): void {
    this.zeroMs = zeroMs;
    this.databases.restart(zeroMs);
    this.adjacencies.restart();
    this.explainer.restart(zeroMs);
    for (const load of this.loads) load.restart();
    const { start, tables } = this;
    this.reachability = new Reachability(this.truth, tables, zeroMs, start?.forwarding);
    const dataPlane = start?.dataPlane ?? dataPlaneStart(this.truth);
    this.delivery = new Delivery(this.truth, tables, dataPlane, zeroMs, start?.trafficPaths);
    if (!start || start.forwarding) return;
    start.dataPlane = dataPlane;
    start.forwarding = this.reachability.copyForwarding();
    if (this.converged) start.revisions = tables.revisions.slice();
  }

  act(atMs: number, actions: readonly Action[]): void {
    const { truth } = this;
    const links = new Set<number>();
    this.listingCheck.costs.clear();
    for (const action of actions) {
      this.lossCauses.before(atMs, action);
      truth.apply(action);
      if (changesShape(action)) for (const link of truth.linksUnder(action)) links.add(link);
    }
    for (const link of links)
      this.adjacenciesWanted[link] = expectedAdjacencies(truth.network, truth.network.links[link]);
    this.lossCauses.after(atMs, this.adjacencies.isWhole);
    this.delivery?.act(atMs, actions);
    if (!actions.some(changesShape)) return;
    this.databases.reshape(atMs);
    const ends = actions.flatMap((action) => ('link' in action ? truth.plan.links[action.link].ends : []));
    this.reachability?.reshape(atMs, [...new Set(ends.map(({ router }) => router))]);
  }

  /** The last change to a router's routes or database. */
  changedAtMs(router: number): number {
    return Math.max(this.tables.changedAtMs[router], this.databases.changedAtMs[router]);
  }

  get lastChangeMs(): number {
    return this.loads.reduce((latest, _, router) => Math.max(latest, this.changedAtMs(router)), 0);
  }

  get converged(): boolean {
    return this.complaints()[Symbol.iterator]().next().done === true;
  }

  /** The reasons in words. The causes that explain the others come first, and each router has one of each at most. */
  notConverged(complaints: readonly Complaint[] = [...this.complaints()]): NotConverged[] {
    const told = new Set<string>();
    return complaints
      .filter(({ router, link, cause }) => {
        const key = [router, cause, cause === 'mismatch' && link].join();
        return !told.has(key) && told.add(key);
      })
      .sort((a, b) => CAUSES.indexOf(a.cause) - CAUSES.indexOf(b.cause))
      .map(({ router, link, cause, explain }) => ({
        router: this.truth.nameOf(router),
        ...(link !== undefined && { link: this.truth.plan.links[link].name }),
        cause,
        reason: explain(),
      }));
  }

  /** Cheapest first, so that a network far from convergence costs little to check. */
  *complaints(): Iterable<Complaint> {
    yield* this.unfinishedWork();
    yield* this.databases.complaints();
    yield* adjacencyComplaints(this.truth, this.adjacencies);
    yield* mismatches(this.truth);
    yield* this.tableCheck.complaints();
  }

  intern(route: ObservedRoute): HeldRoute {
    return this.tables.intern(route);
  }

  lsa(router: number, atMs: number, cells: ArrayLike<number> | null, row: number): void {
    if (cells) this.trace?.lsa(router, cells, row);
    if (cells) this.databases.note(router, cells, row);
    else this.databases.wipe(router, atMs);
  }

  lsaSet(router: number, atMs: number, set: InstalledSet): void {
    this.databases.noteSet(router, atMs, set);
  }

  route(router: number, atMs: number, address: number, length: number, route: HeldRoute | null): void {
    this.delivery?.beforeRoute(atMs, router, address, length, route);
    if (!this.tables.set(atMs, router, address, length, route)) return;
    this.delivery?.afterRoutes(atMs, router);
    this.loads[router].routeChanges++;
    this.reachability?.routeChanged(atMs, router, address, length);
  }

  /** Only before time zero. */
  routeColumns(router: number, atMs: number, columns: RouteColumns): void {
    this.tables.setColumns(atMs, router, columns);
  }

  routesLost(router: number, atMs: number): void {
    this.delivery?.beforeTableLost(atMs, router);
    this.tables.wipe(router);
    this.delivery?.afterRoutes(atMs, router);
    this.reachability?.routeChanged(atMs, router, 0, 0);
  }

  event(router: number, atMs: number, event: RouterEvent | null): void {
    if (!event || event.type === 'database-limit') this.noteLimit(router, atMs, event?.state ?? 'normal');
    if (!event) return this.adjacencies.wipe(router, atMs);
    const loss =
      event.type === 'neighbor' &&
      this.truth.reports(router, 'adjacencies') &&
      this.adjacencies.note(router, event);
    this.explainer.event(router, event, loss);
    if (event.type === 'lsa-copy') this.trace?.copy(router, event);
    if (event.type === 'interface') this.adjacencies.elections[router].set(event.interface, event);
    if (event.type === 'spf') {
      const load = this.loads[router];
      load.spfMs += spfMsOf(event);
      load.longestSpfMs = Math.max(load.longestSpfMs, spfMsOf(event));
    }
    if (this.zeroMs === null || !this.log) return;
    const entry = entryOf(this.truth, router, event, toSeconds(atMs - this.zeroMs));
    if (entry) this.log(loss ? { ...entry, loss } : entry);
  }

  sample(router: number, sample: Sample): void {
    this.loads[router].note(sample);
    this.explainer.sample(router, sample);
  }

  private noteLimit(router: number, atMs: number, state: LimitState): void {
    if (state === 'exceeded' || state === 'ignoring') this.overLimit.set(router, state);
    else this.overLimit.delete(router);
    if (this.truth.setShutOut(router, state === 'shut-out')) this.databases.reshape(atMs);
  }

  private *unfinishedWork(): Iterable<Complaint> {
    for (const [router, state] of this.overLimit) {
      const deed = state === 'ignoring' ? 'ignores OSPF for now' : 'takes no new ones';
      yield {
        router,
        cause: 'busy',
        explain: () => `it has been sent more LSAs than its "databaseLimit", and ${deed}`,
      };
    }
    const { changedAtMs, refreshedAtMs } = this.databases;
    for (const [router, { status }] of this.loads.entries()) {
      if (!this.truth.reports(router, 'unacknowledged') || !this.truth.network.routers[router].up) continue;
      if (!status || status.workPending) {
        const reason = status ? 'it has LSAs to originate or routes to work out' : 'it has not reported yet';
        yield { router, cause: 'busy', explain: () => reason };
      }
      if (!status?.unacknowledged) continue;
      const lastMs = changedAtMs[router];
      const onlyRefreshes =
        refreshedAtMs[router] > lastMs && (status.oldestUnacknowledgedMs ?? lastMs) > lastMs;
      const explain = (): string => `${status.unacknowledged} of its LSAs wait for an acknowledgement`;
      if (!onlyRefreshes) yield { router, cause: 'unacknowledged', explain };
    }
  }
}
