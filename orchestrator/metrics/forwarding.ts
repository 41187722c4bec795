import { isSilenced } from '../model/wiring.js';
import type { GroundTruth } from './ground-truth.js';

export const LOST = -1;
const NO_NEXT_HOP = [LOST];

/** Where a packet really ends up when a router sends it to its next hops. */
export class Forwarding {
  /** By router: all that share a link with it. */
  readonly neighbors: number[][];
  private readonly known: Map<number, readonly number[]>[];

  constructor(private readonly truth: GroundTruth) {
    const { links } = truth.plan;
    this.neighbors = truth.linksOf.map((own, router) => [
      ...new Set(
        own.flatMap((link) => links[link].ends.map((end) => end.router)).filter((each) => each !== router),
      ),
    ]);
    this.known = truth.linksOf.map(() => new Map());
  }

  /** A router, or LOST, for each next hop. */
  next(router: number, hopsId: number): readonly number[] {
    let next = this.known[router].get(hopsId);
    if (!next) {
      const set = this.truth.hopSets.byId(hopsId);
      next =
        set.hops.length === 0
          ? NO_NEXT_HOP
          : set.hops.map((hop) => this.follow(router, hop.interface, hop.address));
      this.known[router].set(hopsId, next);
    }
    return next;
  }

  /** One of the router's links has changed. */
  forget(router: number): void {
    this.known[router].clear();
  }

  private follow(router: number, iface: number, address: number): number {
    const { network, linksOf } = this.truth;
    const next = this.truth.routerBehind(router, iface, address);
    if (next < 0) return LOST;
    const near = network.endsOf(router)[iface];
    const far = network.links[linksOf[router][iface]].ends.find((end) => end.router === next);
    return near.carrier && far?.carrier && !isSilenced(near) ? next : LOST;
  }
}
