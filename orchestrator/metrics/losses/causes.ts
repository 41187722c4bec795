import type { Action } from '../../model/plan.js';
import { findMismatch, interfaceAt } from '../../model/wiring.js';
import { changesShape } from '../ground-truth.js';
import type { GroundTruth } from '../ground-truth.js';
import { detectionTimeMs } from './bfd.js';
import { LinkHistory } from './link-history.js';
import { resetsBy } from './resets.js';
import { VirtualLink } from './virtual-link.js';
import type { LinkTimes } from './virtual-link.js';

/** An adjacency has left Full, as reported by the first of its two routers to notice. */
export interface Loss {
  atMs: number;
  /** When it became Full. */
  sinceMs: number;
  routers: readonly [number, number];
  /** Null for a virtual link, which has a transit area. */
  link: number | null;
  transitArea: number | null;
  /** The neighbour event of RFC 2328 §10.2. */
  cause: string;
}

/** Decides whether an event of the scenario explains the loss of an adjacency. */
export class LossCauses {
  private readonly histories = new Map<number, LinkHistory>();
  private readonly times: LinkTimes[];
  private readonly virtualLinks: VirtualLink[] = [];
  /** By router and interface: when it was last made to drop its neighbours, and when a peer may have. */
  private readonly resetMs: number[][];
  private readonly peerResetMs: number[][];
  /** Links that the actions of this instant touch, and those among them that they certainly disturb. */
  private readonly touched = new Set<number>();
  private readonly disturbed = new Set<number>();

  constructor(private readonly truth: GroundTruth) {
    const { routers, links } = truth.plan;
    this.times = links.map(() => ({ disturbedMs: -Infinity, recoveredMs: -Infinity, failedMs: -Infinity }));
    this.resetMs = routers.map(() => []);
    this.peerResetMs = routers.map(() => []);
    routers.forEach(({ config }, router) => {
      for (const { peerId, transitArea } of config.virtualLinks) {
        const peer = routers.findIndex((each) => each.config.routerId === peerId);
        if (peer > router)
          this.virtualLinks.push(new VirtualLink(truth, this.times, transitArea, [router, peer]));
      }
    });
  }

  /** Call it for each action, before that is applied. */
  before(atMs: number, action: Action): void {
    const { truth } = this;
    const { network, linksOf } = truth;
    const resets = resetsBy(truth, action);
    if (resets.length === 0 && !changesShape(action)) return;
    if (this.touched.size === 0) for (const each of this.virtualLinks) each.expire(atMs);
    for (const link of truth.linksUnder(action)) {
      if (!this.histories.has(link)) this.histories.set(link, new LinkHistory(network, network.links[link]));
      this.touched.add(link);
    }
    for (const { router, interface: iface, certain } of resets) {
      if (certain) this.resetMs[router][iface] = atMs;
      else if (truth.departuresOf(router).mayResetNeighbors) this.peerResetMs[router][iface] = atMs;
      if (iface < linksOf[router].length) this.disturbed.add(linksOf[router][iface]);
    }
    if (action.type !== 'command' || action.command.type !== 'reconfigure') return;
    // A virtual link cannot cross a drained router, as its cost would not fit a router-LSA.
    if (action.command.config.drained !== network.routers[action.router].config.drained)
      for (const link of linksOf[action.router]) this.disturbed.add(link);
    action.command.config.interfaces.forEach(({ type, priority }, iface) => {
      const before = network.routers[action.router].config.interfaces[iface];
      if (type === 'broadcast' && priority !== before.priority)
        this.disturbed.add(linksOf[action.router][iface]);
    });
  }

  /** Call it once the actions of an instant are applied. `isWhole` is as for `adjacenciesChanged`. */
  after(atMs: number, isWhole: (link: number) => boolean): void {
    const { touched, disturbed } = this;
    for (const link of touched) if (this.histories.get(link)?.record(atMs)) disturbed.add(link);
    for (const link of disturbed) {
      this.disturb(atMs, link);
      this.adjacenciesChanged(atMs, link, isWhole(link));
    }
    if (touched.size > 0) for (const each of this.virtualLinks) each.reshape(atMs, disturbed);
    touched.clear();
    disturbed.clear();
  }

  /** `isWhole` says whether the link has as many adjacencies as the true topology gives it. */
  adjacenciesChanged(atMs: number, link: number, isWhole: boolean): void {
    const { network } = this.truth;
    const times = this.times[link];
    if (times.recoveredMs === Infinity && (isWhole || findMismatch(network, network.links[link])))
      times.recoveredMs = atMs;
  }

  /** Says whether the scenario caused it, and remembers that for the virtual links that cross its link. */
  judge(loss: Loss): boolean {
    const { link, atMs } = loss;
    if (link === null) return this.explainsVirtual(loss);
    const explained = this.explainsReal(loss, link);
    if (explained) this.disturb(atMs, link);
    else this.times[link].failedMs = atMs;
    return explained;
  }

  private disturb(atMs: number, link: number): void {
    Object.assign(this.times[link], { disturbedMs: atMs, recoveredMs: Infinity });
  }

  private explainsReal({ atMs, sinceMs, routers, cause }: Loss, link: number): boolean {
    const { network } = this.truth;
    const history = this.histories.get(link);
    if (!history) return false;
    // A real interface goes down, and a neighbour changes its ID, only through an event.
    if (cause === 'KillNbr' || cause === 'NewRouterId') return true;
    const all = network.links[link].ends;
    const ends = routers.map((router) => all.findIndex((end) => end.router === router));
    const wasReset = ends.some((index) => {
      const { router, interface: iface } = all[index];
      const { deadIntervalMs, helloIntervalMs } = interfaceAt(network, all[index]).settings;
      const peerResetMs = this.peerResetMs[router][iface];
      // A neighbour that is still Full after a dead interval has shown that it was not reset.
      const showed = peerResetMs >= sinceMs && atMs <= peerResetMs + deadIntervalMs + helloIntervalMs;
      return showed || this.resetMs[router][iface] >= sinceMs;
    });
    if (wasReset || !history.passes(ends)) return true;
    const pair = ends.map((index) => all[index]);
    const detectionMs = detectionTimeMs(network, pair);
    const transitMs = Math.max(...pair.map(({ impairment }) => impairment.delayMs + impairment.jitterMs));
    // A session fails within one Detection Time of the last packet lost. The second is for OSPF to hear of it.
    if (detectionMs !== null && history.wasCut(ends, atMs - 2 * detectionMs - transitMs)) return true;
    const indirect = this.eitherIsUnreported(routers);
    return (indirect || cause === 'InactivityTimer') && history.silenced(ends, atMs, indirect);
  }

  private explainsVirtual({ atMs, sinceMs, routers, transitArea, cause }: Loss): boolean {
    const { network, routersById } = this.truth;
    const wasReset = routers.some((router) => {
      const { interfaces, virtualLinks } = network.routers[router].config;
      const index = virtualLinks.findIndex(
        (each) => each.transitArea === transitArea && routers.includes(routersById.get(each.peerId) ?? -1),
      );
      return index < 0 || this.resetMs[router][interfaces.length + index] >= sinceMs;
    });
    const virtual = this.virtualLinks.find(
      (each) => each.area === transitArea && each.routers.every((router) => routers.includes(router)),
    );
    if (wasReset || !virtual) return wasReset;
    const indirect = this.eitherIsUnreported(routers);
    if (cause === 'KillNbr') return virtual.wasDisconnected(atMs);
    return (indirect || cause === 'InactivityTimer') && virtual.wasSilenced(atMs, indirect);
  }

  private eitherIsUnreported(routers: readonly number[]): boolean {
    return routers.some((router) => !this.truth.reports(router, 'adjacencies'));
  }
}
