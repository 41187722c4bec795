import { LSA_CHANGES } from '../ospf/host.js';
import type { LsaChange, LsaInstance, RouterEvent, RouterObserver, RouterStatus } from '../ospf/host.js';
import { LSA_ROW, ROUTE_ROW } from './observation.js';
import type { HostStatus, Observation, ObservedRoute } from './observation.js';

const NO_ROWS = new Float64Array(0);

class Rows {
  cells = NO_ROWS;
  private used = 0;

  constructor(private readonly width: number) {}

  /** Makes room for a row, and gives its offset in `cells`. */
  add(): number {
    if (this.used === this.cells.length) {
      const grown = new Float64Array(Math.max(this.used * 2, this.width * 32));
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

  route(atMs: number, address: number, length: number, route: ObservedRoute | null): void {
    if (route && !this.routeValues.has(route)) this.routeValues.set(route, this.routeValues.size);
    const row = this.routes.add();
    const { cells } = this.routes;
    cells[row + ROUTE_ROW.atMs] = this.inOrder(atMs);
    cells[row + ROUTE_ROW.address] = address;
    cells[row + ROUTE_ROW.length] = length;
    cells[row + ROUTE_ROW.route] = (route && this.routeValues.get(route)) ?? -1;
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
    this.routeValues.clear();
    this.events = [];
    this.inOrder(untilMs);
    return observation;
  }

  private inOrder(atMs: number): number {
    if (atMs > this.latestMs) this.latestMs = atMs;
    return this.latestMs;
  }
}
