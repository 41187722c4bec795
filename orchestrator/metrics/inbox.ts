import type { InstalledSet, RouteColumns, RouterEvent } from '../../router-image/ospf/host.js';
import { LSA_ROW, ROUTE_ROW } from '../../router-image/telemetry/observation.js';
import type { Observation, ObservedRoute } from '../../router-image/telemetry/observation.js';
import type { Sample } from './router-load.js';
import type { HeldRoute } from './route-tables.js';
import { RowMerge } from './row-merge.js';
import type { Chunk } from './row-merge.js';

/** Within each of the three kinds of news, calls come in order of time. A null is the end of a router's life. */
export interface Reader {
  intern(route: ObservedRoute): HeldRoute;
  lsa(router: number, atMs: number, cells: ArrayLike<number> | null, row: number): void;
  lsaSet(router: number, atMs: number, set: InstalledSet): void;
  route(router: number, atMs: number, address: number, length: number, route: HeldRoute | null): void;
  routeColumns(router: number, atMs: number, columns: RouteColumns): void;
  routesLost(router: number, atMs: number): void;
  event(router: number, atMs: number, event: RouterEvent | null): void;
  sample(router: number, sample: Sample): void;
}

const rowAt = (atMs: number, width: number): number[] => new Array<number>(width).fill(atMs);

/**
 * Observations come router by router, each at its own pace. The inbox holds them until every router has
 * been heard from, and passes them on in order of time, with the orchestrator's own doings in between.
 */
export class Inbox {
  private readonly lsas: RowMerge<Chunk & { ends?: true; set?: InstalledSet }>;
  private readonly routes: RowMerge<Chunk & { values: HeldRoute[] | null; columns?: RouteColumns }>;
  private readonly events: RowMerge<Chunk & { events: RouterEvent[] | null }>;
  private readonly samples: Sample[][];
  private readonly heardUntilMs: Float64Array;
  private readonly alive: Uint8Array;
  private readonly marks: { atMs: number; run(): void }[] = [];

  constructor(
    routers: number,
    private readonly reader: Reader,
  ) {
    this.lsas = new RowMerge(routers, LSA_ROW.width, (router, { cells, ends, set }, row) => {
      if (set) reader.lsaSet(router, cells[row], set);
      else reader.lsa(router, cells[row], ends ? null : cells, row);
    });
    this.routes = new RowMerge(routers, ROUTE_ROW.width, (router, { cells, values, columns }, row) => {
      if (columns) return reader.routeColumns(router, cells[row], columns);
      if (!values) return reader.routesLost(router, cells[row]);
      const value = cells[row + ROUTE_ROW.route];
      const route = value < 0 ? null : values[value];
      reader.route(router, cells[row], cells[row + ROUTE_ROW.address], cells[row + ROUTE_ROW.length], route);
    });
    this.events = new RowMerge(routers, 1, (router, { cells, events }, row) =>
      reader.event(router, cells[row], events && events[row]),
    );
    this.samples = Array.from({ length: routers }, () => []);
    this.heardUntilMs = new Float64Array(routers);
    this.alive = new Uint8Array(routers);
  }

  /** Every router has told all that happened before this. */
  get completeUntilMs(): number {
    return this.heardUntilMs.reduce((least, untilMs) => Math.min(least, untilMs));
  }

  add(
    router: number,
    {
      untilMs,
      lsas,
      lsaSet: set,
      routes,
      routeValues,
      routeColumns: columns,
      events,
      status,
      host,
      routesKept,
    }: Observation,
  ): void {
    if (set) this.lsas.add(router, { cells: rowAt(set.atMs, LSA_ROW.width), set });
    if (lsas.length > 0) this.lsas.add(router, { cells: lsas });
    if (columns)
      this.routes.add(router, { cells: rowAt(columns.atMs, ROUTE_ROW.width), values: null, columns });
    if (routes.length > 0) {
      this.routes.add(router, {
        cells: routes,
        values: routeValues.map((route) => this.reader.intern(route)),
      });
    }
    if (events.length > 0) this.events.add(router, { cells: events.map(({ atMs }) => atMs), events });
    if (this.alive[router] && !status) {
      this.lsas.add(router, { cells: rowAt(untilMs, LSA_ROW.width), ends: true });
      this.events.add(router, { cells: [untilMs], events: null });
      if (!routesKept) this.routes.add(router, { cells: rowAt(untilMs, ROUTE_ROW.width), values: null });
    }
    this.alive[router] = Number(status !== null);
    this.samples[router].push({ untilMs, status, host });
    this.heardUntilMs[router] = untilMs;
  }

  /** Runs once all before `atMs` has been passed on, and nothing after. Marks run in the order given. */
  at(atMs: number, run: () => void): void {
    this.marks.push({ atMs, run });
  }

  forgetMarks(): void {
    this.marks.length = 0;
  }

  catchUp(untilMs: number = this.completeUntilMs): void {
    while (this.marks.length > 0 && this.marks[0].atMs <= untilMs) {
      this.drain(this.marks[0].atMs);
      this.marks.shift()?.run();
    }
  }

  private drain(untilMs: number): void {
    this.lsas.drain(untilMs);
    this.routes.drain(untilMs);
    this.events.drain(untilMs);
    this.samples.forEach((samples, router) => {
      while (samples.length > 0 && samples[0].untilMs <= untilMs)
        this.reader.sample(router, samples.shift() as Sample);
    });
  }
}
