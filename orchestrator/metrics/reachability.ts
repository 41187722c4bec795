import { isDeepStrictEqual } from 'node:util';
import { loopbackOf } from '../../router-image/ospf/config.js';
import { Forwarding, LOST } from './forwarding.js';
import { forEachPair, joiningPieces } from './joined-pairs.js';
import { Gauge } from './gauge.js';
import type { RouteTables } from './route-tables.js';
import type { GroundTruth } from './ground-truth.js';

/** What becomes of a router's packets for a destination. Over equal-cost paths the worst counts. */
const [ARRIVES, CUT_OFF, LOOPS] = [0, 1, 2];
/** A pair counts while the scenario leaves it a path, unless it had none from the start. */
const [APART, COUNTED, NEVER] = [0, 1, 2];

/** The forwarding of every router toward one router's ID. */
export interface Forwarded {
  address: number;
  readonly hops: Int32Array;
  readonly fates: Uint8Array;
}

const copyOf = ({ address, hops, fates }: Forwarded): Forwarded => ({
  address,
  hops: hops.slice(),
  fates: fates.slice(),
});

interface Destination extends Forwarded {
  readonly router: number;
  readonly standing: Uint8Array;
}

/** Follows packets between all pairs of routers through the real tables and the true links, change by change. */
export class Reachability {
  readonly cutOff = new Gauge();
  readonly looping = new Gauge();
  /** Ordered pairs that have a path. */
  pairs = 0;
  private readonly forwarding: Forwarding;
  private readonly destinations: Destination[];
  private byAddress: Destination[] = [];
  private places: string[][] = [];
  /** Marks of the current walk, by router: `turn` is to be visited, `turn + 1` on the path, `turn + 2` done. */
  private readonly marks: Float64Array;
  private turn = 0;
  private readonly found: Uint8Array;
  private readonly path: number[] = [];

  constructor(
    private readonly truth: GroundTruth,
    private readonly tables: RouteTables,
    atMs: number,
    /** From `copyForwarding`, where the tables and the links were the same. */
    known?: readonly Forwarded[] | null,
  ) {
    const size = truth.plan.routers.length;
    this.forwarding = new Forwarding(truth);
    this.marks = new Float64Array(size);
    this.found = new Uint8Array(size);
    this.destinations = Array.from({ length: size }, (_, router) => {
      const { address, hops, fates } = known
        ? copyOf(known[router])
        : { address: -1, hops: new Int32Array(size), fates: new Uint8Array(size) };
      return { router, address, hops, fates, standing: new Uint8Array(size) };
    });
    this.readdress(atMs);
    for (const { fates, standing } of this.destinations) {
      for (let source = 0; source < size; source++) if (fates[source] !== ARRIVES) standing[source] = NEVER;
    }
    this.regroup(atMs);
    this.cutOff.restart(atMs);
    this.looping.restart(atMs);
  }

  copyForwarding(): Forwarded[] {
    return this.destinations.map(copyOf);
  }

  routeChanged(atMs: number, router: number, address: number, length: number): void {
    const { byAddress } = this;
    let [low, high] = [0, byAddress.length];
    if (address > byAddress[high - 1].address) return;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (byAddress[middle].address < address) low = middle + 1;
      else high = middle;
    }
    const end = address + 2 ** (32 - length);
    for (; low < byAddress.length && byAddress[low].address < end; low++)
      this.reread(atMs, byAddress[low], router);
  }

  /** The links of these routers, or anything about the routers themselves, may have changed. */
  reshape(atMs: number, routers: readonly number[]): void {
    for (const router of routers) this.forwarding.forget(router);
    this.readdress(atMs);
    for (const destination of this.destinations) this.update(atMs, destination, routers);
    this.regroup(atMs);
  }

  private readdress(atMs: number): void {
    const { routers } = this.truth.network;
    const everyRouter = [...routers.keys()];
    for (const destination of this.destinations) {
      const address = loopbackOf(routers[destination.router].config);
      if (address === destination.address) continue;
      destination.address = address;
      this.tables.lookupEverywhere(address, destination.hops);
      this.update(atMs, destination, everyRouter);
    }
    this.byAddress = this.destinations.toSorted((a, b) => a.address - b.address);
  }

  private regroup(atMs: number): void {
    const places = joiningPieces(this.destinations.length, this.truth.piecesOfScenario);
    if (isDeepStrictEqual(places, this.places)) return;
    this.places = places;
    forEachPair(places, (source, destination, joined) => {
      const { standing, fates } = this.destinations[destination];
      if (standing[source] !== (joined ? APART : COUNTED)) return;
      standing[source] = joined ? COUNTED : APART;
      this.pairs += joined ? 1 : -1;
      this.tally(atMs, fates[source], joined ? 1 : -1);
    });
  }

  private reread(atMs: number, destination: Destination, router: number): void {
    const { id } = this.tables.lookup(router, destination.address);
    if (id === destination.hops[router]) return;
    destination.hops[router] = id;
    this.update(atMs, destination, [router]);
  }

  private nextOf({ hops }: Destination, router: number): readonly number[] {
    return this.forwarding.next(router, hops[router]);
  }

  /** Only those whose packets pass through a changed router can have a new fate. */
  private update(atMs: number, destination: Destination, changed: readonly number[]): void {
    const { marks } = this;
    const { fates, standing } = destination;
    const turn = (this.turn += 3);
    const upstream = changed.filter((router) => router !== destination.router);
    for (const router of upstream) marks[router] = turn;
    for (const router of changed.length < marks.length ? upstream : []) {
      for (const neighbor of this.forwarding.neighbors[router]) {
        if (marks[neighbor] === turn || neighbor === destination.router) continue;
        if (!this.nextOf(destination, neighbor).includes(router)) continue;
        marks[neighbor] = turn;
        upstream.push(neighbor);
      }
    }
    for (const router of upstream) {
      if (marks[router] === turn) this.walk(destination, router);
      const fate = this.found[router];
      if (fate !== fates[router] && standing[router] === COUNTED) {
        this.tally(atMs, fates[router], -1);
        this.tally(atMs, fate, 1);
      }
      fates[router] = fate;
    }
  }

  /** Depth first, without recursion: a path may be thousands of routers long. */
  private walk(destination: Destination, start: number): void {
    const { marks, found, turn } = this;
    const { path } = this;
    path.push(start);
    while (path.length > 0) {
      const router = path[path.length - 1];
      marks[router] = turn + 1;
      const ways = this.nextOf(destination, router);
      const depth = path.length;
      let fate = ARRIVES;
      for (let way = 0; way < ways.length && path.length === depth; way++) {
        const next = ways[way];
        if (next === LOST) fate = Math.max(fate, CUT_OFF);
        else if (marks[next] === turn) path.push(next);
        else if (marks[next] === turn + 1) fate = LOOPS;
        else fate = Math.max(fate, marks[next] === turn + 2 ? found[next] : destination.fates[next]);
      }
      if (path.length > depth) continue;
      found[router] = fate;
      marks[router] = turn + 2;
      path.pop();
    }
  }

  private tally(atMs: number, fate: number, by: number): void {
    if (fate === CUT_OFF) this.cutOff.add(atMs, by);
    else if (fate === LOOPS) this.looping.add(atMs, by);
  }
}
