import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { holdDownMs } from '../hold-down.js';
import type { GroundTruth } from '../ground-truth.js';
import { helloGapMs } from './link-history.js';
import { transitLinks } from './transit-paths.js';

/** What last happened to a real link. */
export interface LinkTimes {
  /** When an event last changed who can talk on it or who is elected, or cost it an adjacency. */
  disturbedMs: number;
  /** When its adjacencies came to be those of the true topology after that; Infinity until they are. */
  recoveredMs: number;
  /** When it last lost an adjacency that no event explains. */
  failedMs: number;
}

/** Follows what the scenario does to the path of one virtual link (RFC 2328 §15). */
export class VirtualLink {
  private path: number[];
  /** The links that it was using when events disturbed them, and since when, until routing has recovered. */
  private readonly broken = new Set<number>();
  private brokenSinceMs = Infinity;

  constructor(
    private readonly truth: GroundTruth,
    private readonly times: readonly LinkTimes[],
    readonly area: number,
    readonly routers: readonly [number, number],
  ) {
    this.path = transitLinks(truth, area, routers);
  }

  /** Call it before the actions of an instant are applied. */
  expire(atMs: number): void {
    if (this.path.length > 0 && atMs > this.reroutedMs() + this.gapMs()) this.broken.clear();
  }

  /** Call it after them, with the links that they disturbed. */
  reshape(atMs: number, disturbed: ReadonlySet<number>): void {
    const before = this.path;
    this.path = transitLinks(this.truth, this.area, this.routers);
    if (this.broken.size === 0) this.brokenSinceMs = atMs;
    for (const link of before) if (disturbed.has(link)) this.broken.add(link);
    // A new path is of no use until its own adjacencies are up.
    if (this.broken.size > 0 || before.length === 0)
      for (const link of this.path) if (this.times[link].recoveredMs >= atMs) this.broken.add(link);
  }

  /** Whether an event explains why an end finds no path to the other. */
  wasDisconnected(atMs: number): boolean {
    if (this.path.length === 0) return true;
    const latest = (key: keyof LinkTimes): number =>
      Math.max(...this.path.map((link) => this.times[link][key]));
    if (latest('failedMs') > latest('disturbedMs')) return false;
    return latest('disturbedMs') > -Infinity || atMs <= this.reroutedMs();
  }

  /** Whether the scenario can have kept its Hellos from arriving for a dead interval. See `LinkHistory.silenced`. */
  wasSilenced(atMs: number, indirect: boolean): boolean {
    if (this.path.length === 0) return true;
    const { deadIntervalMs } = this.settings();
    const gapMs = this.gapMs();
    return (
      atMs - this.brokenSinceMs + gapMs >= deadIntervalMs &&
      atMs <= this.reroutedMs() + gapMs * (indirect ? 2 : 1)
    );
  }

  /** When routing must have recovered: the time of the last adjacency, plus the routers' longest hold-down. */
  private reroutedMs(): number {
    const { routers } = this.truth.network;
    const members = this.truth.topology.graphs.get(this.area)?.routers.keys() ?? [];
    const heldMs = Math.max(0, ...[...members].map((router) => holdDownMs(routers[router].config.settings)));
    return Math.max(...[...this.broken].map((link) => this.times[link].recoveredMs)) + heldMs;
  }

  private gapMs(): number {
    const { links } = this.truth.network;
    const delays = this.path.map((link) =>
      Math.max(...links[link].ends.map(({ impairment }) => impairment.delayMs + impairment.jitterMs)),
    );
    return helloGapMs(
      this.settings().helloIntervalMs,
      delays.reduce((sum, delayMs) => sum + delayMs, 0),
    );
  }

  private settings(): OspfSettings {
    const [near, far] = this.routers.map((router) => this.truth.network.routers[router].config);
    const link = near.virtualLinks.find(
      ({ peerId, transitArea }) => peerId === far.routerId && transitArea === this.area,
    );
    return (link ?? near).settings;
  }
}
