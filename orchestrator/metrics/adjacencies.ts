import type { NeighborState, RouterEvent } from '../../router-image/ospf/host.js';
import type { LossCauses } from './losses/causes.js';
import type { GroundTruth } from './ground-truth.js';

/** Two routers on a link; a null link is a virtual one. */
interface Pair {
  readonly link: number | null;
  readonly transitArea: number | null;
  readonly routers: readonly [number, number];
  /** For each of the two, how often it holds the other as Full: twice, briefly, across a change of ID. */
  readonly full: [number, number];
  /** Since when all that report on it have said Full, or null. */
  sinceMs: number | null;
}

type NeighborEvent = Extract<RouterEvent, { type: 'neighbor' }>;
type InterfaceEvent = Extract<RouterEvent, { type: 'interface' }>;

export const neighborKey = (iface: number, neighborId: number): number => iface * 2 ** 32 + neighborId;

/** Neighbours and elections as the routers report them. An adjacency counts once, not once for each end. */
export class Adjacencies {
  up = 0;
  losses = 0;
  private fewestUp = 0;
  /** By router. */
  readonly lossesOf: Int32Array;
  readonly states: Map<number, NeighborState>[];
  readonly elections: Map<number, InterfaceEvent>[];
  /** By link. */
  readonly upOn: Int32Array;
  readonly lossesOn: Int32Array;
  private readonly pairs = new Map<number | string, Pair>();

  constructor(
    private readonly truth: GroundTruth,
    private readonly causes: LossCauses,
    /** By link, how many the true topology has. */
    private readonly wanted: readonly number[],
  ) {
    const { routers, links } = truth.plan;
    this.lossesOf = new Int32Array(routers.length);
    this.states = routers.map(() => new Map());
    this.elections = routers.map(() => new Map());
    this.upOn = new Int32Array(links.length);
    this.lossesOn = new Int32Array(links.length);
  }

  /** Says whether this is the first report of a loss that no event explains. */
  note(router: number, { atMs, interface: iface, neighborId, to, cause }: NeighborEvent): boolean {
    const key = neighborKey(iface, neighborId);
    const wasFull = this.states[router].get(key) === 'Full';
    if (to === 'Down') this.states[router].delete(key);
    else this.states[router].set(key, to);
    const pair = wasFull === (to === 'Full') ? null : this.pairOf(router, iface, neighborId);
    if (!pair) return false;
    const { link, transitArea, routers, sinceMs } = pair;
    if (!this.move(atMs, pair, router, wasFull ? -1 : 1)) return false;
    // A peer's elections show only in its next Hello, but it never sheds an adjacency.
    const isPeer = this.truth.isPeer(router);
    const lostElection =
      to === '2-Way' && this.electsOn(router, iface) && (isPeer || !this.isElected(router, iface, routers));
    const counts =
      sinceMs !== null &&
      !lostElection &&
      !this.causes.judge({ atMs, sinceMs, routers, link, transitArea, cause });
    if (link !== null) this.causes.adjacenciesChanged(atMs, link, this.isWhole(link));
    if (!counts) return false;
    this.losses++;
    for (const each of routers) this.lossesOf[each]++;
    if (link !== null) this.lossesOn[link]++;
    return true;
  }

  readonly isWhole = (link: number): boolean => this.upOn[link] === this.wanted[link];

  /** Since when a virtual link has been Full, or null. The lower of its routers comes first. */
  virtualSinceMs(transitArea: number, routers: readonly number[]): number | null {
    return this.pairs.get([transitArea, ...routers].join())?.sinceMs ?? null;
  }

  wipe(router: number, atMs: number): void {
    for (const [key, state] of this.states[router]) {
      const pair = state === 'Full' && this.pairOf(router, Math.floor(key / 2 ** 32), key % 2 ** 32);
      if (pair && this.move(atMs, pair, router, -1) && pair.link !== null)
        this.causes.adjacenciesChanged(atMs, pair.link, this.isWhole(pair.link));
    }
    this.states[router].clear();
    this.elections[router].clear();
  }

  /** Since the last call. */
  takeFewestUp(): number {
    const fewest = this.fewestUp;
    this.fewestUp = this.up;
    return fewest;
  }

  restart(): void {
    this.fewestUp = this.up;
    this.losses = 0;
    this.lossesOf.fill(0);
    this.lossesOn.fill(0);
  }

  private electsOn(router: number, iface: number): boolean {
    return this.truth.network.routers[router].config.interfaces.at(iface)?.type === 'broadcast';
  }

  /** Whether either router is DR or BDR, as `router` last saw it. */
  private isElected(router: number, iface: number, routers: readonly number[]): boolean {
    const election = this.elections[router].get(iface);
    const elected = election ? [election.designated, election.backup] : [];
    return elected.some((address) => routers.includes(this.truth.routerBehind(router, iface, address)));
  }

  /** Says whether the adjacency has come or gone. */
  private move(atMs: number, pair: Pair, router: number, by: number): boolean {
    pair.full[pair.routers.indexOf(router)] += by;
    const isUp = pair.routers.every(
      (each, side) => pair.full[side] > 0 || !this.truth.reports(each, 'adjacencies'),
    );
    if (isUp === (pair.sinceMs !== null)) return false;
    pair.sinceMs = isUp ? atMs : null;
    this.up += isUp ? 1 : -1;
    this.fewestUp = Math.min(this.fewestUp, this.up);
    if (pair.link !== null) this.upOn[pair.link] += isUp ? 1 : -1;
    return true;
  }

  private pairOf(router: number, iface: number, neighborId: number): Pair | null {
    const neighbor = this.truth.neighborWith(router, iface, neighborId);
    if (neighbor === undefined) return null;
    const link = this.truth.linksOf[router].at(iface) ?? null;
    const routers = [Math.min(router, neighbor), Math.max(router, neighbor)] as const;
    const { interfaces, virtualLinks } = this.truth.network.routers[router].config;
    const transitArea =
      link === null ? (virtualLinks.at(iface - interfaces.length)?.transitArea ?? null) : null;
    const size = this.states.length;
    const key =
      link === null ? [transitArea, ...routers].join() : (link * size + routers[0]) * size + routers[1];
    let pair = this.pairs.get(key);
    if (!pair) this.pairs.set(key, (pair = { link, transitArea, routers, full: [0, 0], sinceMs: null }));
    return pair;
  }
}
