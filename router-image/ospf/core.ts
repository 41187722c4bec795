import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { Interface } from './adjacency/interface.js';
import type { Area } from './area.js';
import type { RouterConfig } from './config.js';
import { AdjacencyLimiter } from './congestion/adjacency-limit.js';
import { AdjacencyShedder } from './congestion/adjacency-shedding.js';
import { CongestionDetector } from './congestion/congestion-detection.js';
import { Overflow } from './congestion/external-limit.js';
import { FloodReduction } from './congestion/flood-reduction.js';
import { FormerIds } from './congestion/gradual-flush.js';
import { Refresher } from './congestion/refresh.js';
import { RestartHelper } from './congestion/restart-helper.js';
import { Restart } from './congestion/restart.js';
import { Aging } from './database/aging.js';
import { Database } from './database/database.js';
import { Externals } from './database/externals.js';
import { Originator, WHY } from './database/originator.js';
import type { Lsa } from './database/store.js';
import { Flooder } from './flooding/flooder.js';
import type { Counters, RouterHost } from './host.js';
import { Roles } from './roles.js';
import { Routing } from './routing/routing.js';
import type { OspfSettings } from './settings.js';
import { AS_OPAQUE_LSA, ROUTER_LSA } from './wire/lsa.js';
import { Input } from './work/input.js';
import { Meter } from './work/meter.js';
import { Output } from './work/output.js';
import { Scheduler } from './work/scheduler.js';

/** One life of the protocol: its parts, through which each finds the others. It has no logic of its own. */
export class Core {
  readonly routerId: number;
  /** For what belongs to the whole router. */
  settings: OspfSettings;
  readonly areas = new Map<number, Area>();
  /** Virtual links come last. */
  readonly interfaces: Interface[] = [];
  readonly scheduler: Scheduler;
  readonly meter: Meter;
  readonly input = new Input(this);
  readonly output = new Output(this);
  readonly database = new Database(this);
  readonly roles = new Roles(this);
  readonly aging: Aging;
  readonly originator: Originator;
  readonly externals: Externals;
  readonly flooder: Flooder;
  readonly routing: Routing;
  readonly refresher: Refresher;
  readonly detector: CongestionDetector;
  readonly limiter: AdjacencyLimiter;
  readonly shedding: AdjacencyShedder;
  readonly helper = new RestartHelper(this);
  readonly restart: Restart;
  readonly formerIds: FormerIds;
  readonly reduction: FloodReduction;
  readonly overflow: Overflow;
  /** From 0 up to 1. */
  readonly random: () => number;
  /** What was installed or sent before this holds nothing back by MinLSInterval or MinLSArrival. */
  restedAtMs = 0;

  constructor(
    public config: RouterConfig,
    readonly host: RouterHost,
    readonly counters: Counters,
    nowMs: number,
  ) {
    this.routerId = config.routerId;
    this.settings = config.settings;
    // The time is mixed in so that a restart doesn't repeat its Database Description sequence numbers.
    const generator = xoroshiro128plus(config.seed ^ nowMs);
    generator.jump();
    this.random = () => uniformFloat64(generator);
    this.scheduler = new Scheduler(nowMs);
    this.meter = new Meter(this.scheduler, counters);
    this.aging = new Aging(this);
    this.originator = new Originator(this);
    this.externals = new Externals(this);
    this.flooder = new Flooder(this);
    this.routing = new Routing(this);
    this.refresher = new Refresher(this);
    this.detector = new CongestionDetector(this);
    this.limiter = new AdjacencyLimiter(this);
    this.shedding = new AdjacencyShedder(this);
    this.restart = new Restart(this);
    this.formerIds = new FormerIds(this);
    this.reduction = new FloodReduction(this);
    this.overflow = new Overflow(this);
  }

  get nowMs(): number {
    return this.scheduler.nowMs;
  }

  count(reason: string): void {
    const { reasons } = this.counters;
    reasons[reason] = (reasons[reason] ?? 0) + 1;
  }

  drop(reason: string): void {
    this.counters.packetsRejected++;
    this.count(`drop:${reason}`);
  }

  *ownLsas(): Generator<Lsa, void> {
    for (const { lsas } of this.database.stores) {
      const routerLsa = lsas.get(ROUTER_LSA, this.routerId, this.routerId);
      if (routerLsa) yield routerLsa;
      for (let type = ROUTER_LSA + 1; type <= AS_OPAQUE_LSA; type++)
        yield* lsas.from(type, this.routerId)?.values() ?? [];
    }
  }

  touchOwnLsas(): void {
    for (const lsa of this.ownLsas()) this.originator.touchAgain(lsa, WHY.changed);
  }
}
