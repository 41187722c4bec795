import type { Prefix } from '../../../router-image/ospf/address.js';
import type { Action } from '../../model/plan.js';
import type { DeliveryReading } from '../../model/readings.js';
import type { TimelineRow } from '../../model/result.js';
import type { GroundTruth } from '../ground-truth.js';
import type { HeldRoute, RouteTables } from '../route-tables.js';
import { DataPlane, type DataPlaneStart } from './data-plane.js';
import { Forwarder } from './forwarder.js';
import { countIsolated } from './isolation.js';
import { PrefixOutage } from './prefix-outage.js';
import { Traffic, type StartPaths } from './traffic.js';

const CHANGES_CONFIG = ['reconfigure', 'add-externals', 'withdraw-externals'];

/** Loss as the network's users feel it, from time zero on. It must hear of each change to a table before and after. */
export class Delivery {
  private readonly outage: PrefixOutage;
  private readonly traffic: Traffic | null;
  private readonly plane: DataPlane;
  /** The prefix within which next hops are about to change, if that concerns a flow. */
  private changing: Prefix | null = null;
  /** Routers that have been told to restart gracefully, and have not started again. */
  private readonly restarting = new Set<number>();
  private mostIsolated = 0;
  /** When the routers or links last changed, if those that are isolated have not been counted since. */
  private uncountedSinceMs: number | null;

  constructor(
    private readonly truth: GroundTruth,
    private readonly tables: RouteTables,
    start: DataPlaneStart,
    zeroMs: number,
    sharedPaths?: StartPaths,
  ) {
    this.plane = new DataPlane(truth, tables, start);
    this.outage = new PrefixOutage(this.plane, zeroMs);
    this.traffic =
      truth.plan.traffic.length > 0
        ? new Traffic(this.plane, zeroMs, this.outage.hasWithdrawn, sharedPaths)
        : null;
    this.uncountedSinceMs = zeroMs;
  }

  readingAt(atMs: number): DeliveryReading {
    const { tally } = this.outage;
    return {
      outageMs: (router) => (router === undefined ? tally.total.areaUntil(atMs) : tally.areaOf(router, atMs)),
      peakIsolated: () => {
        this.countIsolated(atMs);
        return this.mostIsolated;
      },
      traffic: this.traffic?.readingAt(atMs) ?? null,
    };
  }

  /** The extremes since the last call. */
  takePeaks(atMs: number): Pick<TimelineRow, 'peakPrefixOutages' | 'peakLostBitsPerSecond'> {
    return {
      peakPrefixOutages: this.outage.tally.total.takePeak(atMs),
      peakLostBitsPerSecond: this.traffic && Math.round(8000 * this.traffic.lost.takePeak(atMs)),
    };
  }

  beforeRoute(atMs: number, router: number, address: number, length: number, route: HeldRoute | null): void {
    const hasFlows = this.traffic?.hasAnyWithin(address, length);
    if (!hasFlows && !this.outage.canMatter(router, address, length, route === null)) return;
    if (this.tables.get(router, address, length)?.hops === route?.hops) return;
    this.outage.beforeRoutes(atMs, router, address, length);
    if (hasFlows) this.changing = { address, length };
  }

  beforeTableLost(atMs: number, router: number): void {
    this.outage.beforeRoutes(atMs, router, 0, 0);
    this.changing = { address: 0, length: 0 };
  }

  afterRoutes(atMs: number, router: number): void {
    const { changing } = this;
    this.changing = null;
    this.outage.afterChange(router);
    if (changing) this.traffic?.routesChanged(atMs, router, changing.address, changing.length);
    if (this.plane.forwarders[router].forwards !== this.forwards(router)) this.renew(atMs, [router]);
  }

  /** The ground truth has taken these actions. */
  act(atMs: number, actions: readonly Action[]): void {
    for (const action of actions) {
      if (action.type === 'start') this.restarting.delete(action.router);
      if (action.type === 'command' && action.command.type === 'prepare-restart')
        this.restarting.add(action.router);
    }
    const routers = actions.flatMap((action) => {
      if ('link' in action) return this.truth.plan.links[action.link].ends.map(({ router }) => router);
      if (action.type === 'command') return CHANGES_CONFIG.includes(action.command.type) ? action.router : [];
      return action.type === 'limit' ? [] : action.router;
    });
    if (routers.length > 0) this.renew(atMs, [...new Set(routers)]);
  }

  private forwards(router: number): boolean {
    return (
      this.truth.network.routers[router].up || (this.restarting.has(router) && this.tables.sizes[router] > 0)
    );
  }

  private renew(atMs: number, routers: readonly number[]): void {
    const { plane } = this;
    const forwarders = routers.map((router) => new Forwarder(this.truth, router, this.forwards(router)));
    if (!forwarders.every((fresh) => fresh.isWiredAs(plane.forwarders[fresh.router]))) {
      this.countIsolated(atMs);
      this.uncountedSinceMs = atMs;
    }
    const former = routers.map((router) => plane.forwarders[router]);
    this.outage.replace(atMs, forwarders);
    this.traffic?.replaced(atMs, former);
  }

  /** A state that lasts for no time at all is not counted. */
  private countIsolated(atMs: number): void {
    if (this.uncountedSinceMs === null || atMs <= this.uncountedSinceMs) return;
    this.mostIsolated = Math.max(this.mostIsolated, countIsolated(this.plane));
    this.uncountedSinceMs = null;
  }
}
