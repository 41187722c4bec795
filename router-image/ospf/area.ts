import type { Interface } from './adjacency/interface.js';
import type { AreaConfig } from './config.js';
import type { Core } from './core.js';
import { PrefixIds } from './database/prefix-ids.js';
import type { Store } from './database/store.js';
import { Graph } from './routing/graph.js';
import type { Range } from './routing/ranges.js';

/** RFC 2328 §6. A change of type makes a new one. */
export class Area {
  readonly id: number;
  readonly isNormal: boolean;
  readonly isNssa: boolean;
  /** The list of just this area, which its routes share. */
  readonly alone: readonly Area[] = [this];
  readonly store: Store;
  readonly graph: Graph;
  interfaces: Interface[] = [];
  /** By an interface that is up, or by a stub prefix. */
  attached = false;
  /** §16.1(2): a virtual link runs through it. */
  isTransit = false;
  /** RFC 3101 §3.1. */
  translates = false;
  /** For the router's type-7 LSAs; 0 where none is needed or none can be had. */
  forwardingAddress = 0;
  /** Most specific first. */
  ranges: Range[] = [];
  /** What the router tells this area of the others: networks, and boundary routers' costs by ID. */
  readonly summaries = new PrefixIds<{ length: number; metric: number }>();
  readonly boundarySummaries = new Map<number, number>();
  renewals = 0;

  constructor(
    core: Core,
    public config: AreaConfig,
  ) {
    this.id = config.id;
    this.isNormal = config.type === 'normal';
    this.isNssa = config.type === 'nssa' || config.type === 'totally-nssa';
    this.store = core.database.open(this, null);
    this.graph = new Graph(this, core.routerId);
  }
}
