import { LSA_CHANGES } from '../ospf/host.js';
import type {
  InstalledSet,
  LsaChange,
  LsaInstance,
  RouteColumns,
  RouterEvent,
  RouterObserver,
  RouterStatus,
} from '../ospf/host.js';
import { LSA_ROW, ROUTE_ROW } from './observation.js';
import type { HostStatus, Observation, ObservedRoute } from './observation.js';

const NO_ROWS: Float64Array = new Float64Array(0);

const SLAB_CELLS = 1 << 15;
/** Small lists are cut from this, since an array of its own takes longer to make than a hundred rows do to write. */
let slab = NO_ROWS;

function allot(cells: number): Float64Array {
  if (cells > SLAB_CELLS / 4) return new Float64Array(cells);
  if (cells > slab.length) slab = new Float64Array(SLAB_CELLS);
  const allotted = slab.subarray(0, cells);
  slab = slab.subarray(cells);
  return allotted;
}

class Rows {
  cells = NO_ROWS;
  private used = 0;

  constructor(private readonly width: number) {}

  /** Makes room for a row, and gives its offset in `cells`. */
  add(): number {
    if (this.used === this.cells.length) {
      const grown = allot(Math.max(this.used * (this.used < SLAB_CELLS ? 4 : 2), this.width * 8));
      grown.set(this.cells);
      this.cells = grown;
    }
    this.used += this.width;
    return this.used - this.width;
  }

  take(): Float64Array {
    const rows = this.used === 0 ? NO_ROWS : this.cells.subarray(0, this.used);
    this.cells = NO_ROWS;
    this.used = 0;
    return rows;
  }
}

/** Gathers what a router reports into observations, without an object for each LSA or route. */
export class Recorder implements RouterObserver {
  private readonly lsas = new Rows(LSA_ROW.width);
  private readonly routes = new Rows(ROUTE_ROW.width);
  private readonly routeValues = new Map<ObservedRoute, number>();
  private events: RouterEvent[] = [];
  private columns: Observation['routeColumns'];
  private installedSet: Observation['lsaSet'];
  private latestMs = -Infinity;

  lsa(atMs: number, change: LsaChange, lsa: LsaInstance): void {
    const row = this.lsas.add();
    const { cells } = this.lsas;
    cells[row + LSA_ROW.atMs] = this.inOrder(atMs);
    cells[row + LSA_ROW.change] = LSA_CHANGES.indexOf(change);
    cells[row + LSA_ROW.scope] = lsa.scope;
    cells[row + LSA_ROW.type] = lsa.type;
    cells[row + LSA_ROW.id] = lsa.id;
    cells[row + LSA_ROW.advertisingRouter] = lsa.advertisingRouter;
    cells[row + LSA_ROW.sequence] = lsa.sequence;
    cells[row + LSA_ROW.checksum] = lsa.checksum;
    cells[row + LSA_ROW.flushed] = lsa.flushed ? 1 : 0;
  }

  /** No LSA may have been recorded since the last observation. */
  lsaSet(atMs: number, set: InstalledSet): void {
    this.installedSet = { ...set, atMs: this.inOrder(atMs) };
  }

  route(atMs: number, address: number, length: number, route: ObservedRoute | null): void {
    let value = route ? this.routeValues.get(route) : -1;
    if (route && value === undefined) this.routeValues.set(route, (value = this.routeValues.size));
    const row = this.routes.add();
    const { cells } = this.routes;
    cells[row + ROUTE_ROW.atMs] = this.inOrder(atMs);
    cells[row + ROUTE_ROW.address] = address;
    cells[row + ROUTE_ROW.length] = length;
    cells[row + ROUTE_ROW.route] = value ?? -1;
  }

  /** No route may have been recorded since the last observation. */
  routeColumns(atMs: number, columns: RouteColumns): void {
    this.columns = { ...columns, atMs: this.inOrder(atMs) };
  }

  event(event: RouterEvent): void {
    this.events.push({ ...event, atMs: this.inOrder(event.atMs) });
  }

  flush(untilMs: number, status: RouterStatus | null, host: HostStatus): Observation {
    const observation: Observation = {
      untilMs,
      lsas: this.lsas.take(),
      routes: this.routes.take(),
      routeValues: [...this.routeValues.keys()],
      events: this.events,
      status,
      host,
    };
    if (this.columns) observation.routeColumns = this.columns;
    if (this.installedSet) observation.lsaSet = this.installedSet;
    this.columns = this.installedSet = undefined;
    if (this.routeValues.size > 0) this.routeValues.clear();
    this.events = [];
    this.inOrder(untilMs);
    return observation;
  }

  private inOrder(atMs: number): number {
    if (atMs > this.latestMs) this.latestMs = atMs;
    return this.latestMs;
  }
}
