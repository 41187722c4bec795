import { contains } from '../address.js';
import type { Interfaces } from '../adjacency/interface.js';
import type { AreaRange } from '../config.js';
import type { Context } from '../context.js';
import type { Area } from '../database/store.js';
import { AsbrTable } from './asbr-table.js';
import type { Destination } from './destination.js';
import { Destinations } from './destinations.js';
import type { Graph } from './graph.js';
import { Graphs } from './graphs.js';
import { HopSets } from './hop-sets.js';
import { Choice } from './path.js';
import { Range } from './ranges.js';

/** The data that routes are worked out from and into (RFC 2328 §11). */
export class RoutingTables {
  readonly hopSets = new HopSets();
  readonly graphs: Graphs;
  readonly destinations: Destinations;
  readonly asbrPaths: AsbrTable;
  routeCount = 0;
  /** The forwarding addresses have yet to be looked at. */
  internalChanged = false;
  private readonly ranges = new Map<Area, Range[]>();

  constructor({ pool, routerId }: Context) {
    this.graphs = new Graphs(pool, this.hopSets, routerId);
    const choice = new Choice(this.hopSets);
    this.destinations = new Destinations(pool.stubs, this.graphs, choice);
    this.asbrPaths = new AsbrTable(choice);
  }

  graphOf(area: Area): Graph {
    return this.graphs.of(area);
  }

  /** Most specific first. */
  rangesOf(area: Area): readonly Range[] {
    return this.ranges.get(area) ?? [];
  }

  rangeOf(area: Area, { address, length }: Destination): Range | undefined {
    return this.ranges.get(area)?.find(({ config }) => contains(config, address, length));
  }

  /** Every destination must then be looked at again, to find any new members. */
  setRanges(area: Area, configs: readonly AreaRange[]): void {
    const members = this.rangesOf(area).flatMap((range) => [...range.members]);
    for (const range of this.rangesOf(area)) range.destination.delete(range);
    const ranges = configs
      .toSorted((a, b) => b.length - a.length)
      .map((config) => new Range(area, config, this.destinations.at(config.address, config.length)));
    this.ranges.set(area, ranges);
    for (const range of ranges) range.destination.add(range);
    // A range that stays must not lose its summary and its discard route in the meantime.
    for (const member of members) this.rangeOf(area, member)?.members.add(member);
  }

  /** Once the area has been configured away, and its LSAs are gone. */
  drop(area: Area): void {
    this.graphs.drop(area);
    this.ranges.delete(area);
  }
}

export interface TablesContext extends Context {
  readonly tables: RoutingTables;
  readonly interfaces: Interfaces;
}
