import type { Prefix } from '../../../router-image/ospf/address.js';
import type { GroundTruth } from '../ground-truth.js';
import type { HopSet } from '../hop-sets.js';
import type { RouteTables } from '../route-tables.js';
import { ALL_LOST, DELIVERED, Forwarder, GATEWAY, LOST } from './forwarder.js';
import { PrefixList } from './prefix-list.js';

const ALL_DELIVERED: readonly number[] = [DELIVERED];

/** Of two answers of `DataPlane.next`. */
export const isSame = (a: readonly number[], b: readonly number[]): boolean =>
  a === b || (a.length === b.length && a.every((each, index) => each === b[index]));

/** The data plane at time zero. Nothing in it changes, so runs with the same start can share it. */
export interface DataPlaneStart {
  readonly forwarders: readonly Forwarder[];
  /** By router: all that share a link with it. */
  readonly neighbors: readonly (readonly number[])[];
  readonly prefixes: PrefixList;
}

export function dataPlaneStart(truth: GroundTruth): DataPlaneStart {
  const { links, routers } = truth.network;
  const forwarders = routers.map(({ up }, router) => new Forwarder(truth, router, up));
  const neighbors = truth.linksOf.map((own, router) =>
    [...new Set(own.flatMap((link) => links[link].ends.map((end) => end.router)))].filter(
      (each) => each !== router,
    ),
  );
  const prefixes = PrefixList.of(
    forwarders.flatMap(({ own }) => own.ranges),
    routers.flatMap(({ config }) => config.externals),
  );
  return { forwarders, neighbors, prefixes };
}

/** What packets are addressed to. They follow no route that is longer than this prefix. */
export interface Destination extends Prefix {
  /** From `RouteTables.placesAround`. */
  readonly places: readonly number[];
  /** Those of the externals that lead to it. Packets are delivered there as well as at their ASBR. */
  readonly forwardingAddresses: readonly number[];
  /** The length of those externals. */
  readonly wholeLength: number;
  /** Whether packets have arrived, if this router keeps them by a prefix of its own of that length. */
  endsAt(forwarder: Forwarder, length: number): boolean;
}

/** Where each router sends a packet, by the table that it holds and over the true links. */
export class DataPlane {
  /** By router. Each is replaced when the scenario changes its router or its links. */
  readonly forwarders: Forwarder[];

  constructor(
    readonly truth: GroundTruth,
    readonly tables: RouteTables,
    readonly start: DataPlaneStart,
  ) {
    this.forwarders = [...start.forwarders];
  }

  /** Whether the router had that prefix at time zero, and has it still. */
  isOwner({ router, own }: Forwarder, address: number, length: number): boolean {
    return own.has(address, length) && this.start.forwarders[router].own.has(address, length);
  }

  /** For each equal-cost path: a router, `DELIVERED` or `LOST`. */
  next(forwarder: Forwarder, destination: Destination): readonly number[] {
    if (!forwarder.forwards) return ALL_LOST;
    const { tables } = this;
    const { address, length, places, forwardingAddresses } = destination;
    const place = this.longestUsable(forwarder, places);
    const matched = place < 0 ? 0 : tables.lengthAt(place);
    const isGateway =
      forwardingAddresses.length > 0 &&
      matched <= destination.wholeLength &&
      forwardingAddresses.some((each) => forwarder.hasAddress(each));
    if (isGateway) return ALL_DELIVERED;
    // A connected or redistributed route wins over OSPF's route to the same prefix.
    const kept = forwarder.own.longest(address, matched, length);
    if (kept >= 0) return destination.endsAt(forwarder, kept) ? ALL_DELIVERED : ALL_LOST;
    if (place < 0) return ALL_LOST;
    const set = this.hopsAt(forwarder, place) as HopSet;
    const next = forwarder.next(this.truth, set);
    if (!next.includes(GATEWAY)) return next;
    return next.map((each, way) =>
      each !== GATEWAY ? each : forwardingAddresses.includes(set.hops[way].address) ? DELIVERED : LOST,
    );
  }

  /** The next hops behind the answer of `next`, or null if the router sends the packet nowhere. */
  hopsTaken(forwarder: Forwarder, destination: Destination): HopSet | null {
    const next = this.next(forwarder, destination);
    if (next === ALL_LOST || next === ALL_DELIVERED) return null;
    return this.hopsAt(forwarder, this.longestUsable(forwarder, destination.places));
  }

  private longestUsable(forwarder: Forwarder, places: readonly number[]): number {
    const place = this.tables.firstHeld(forwarder.router, places);
    if (place < 0 || forwarder.hasAllCarriers || this.hopsAt(forwarder, place)) return place;
    return this.longestUsable(forwarder, places.slice(places.indexOf(place) + 1));
  }

  private hopsAt(forwarder: Forwarder, place: number): HopSet | null {
    return forwarder.usable(this.truth, this.tables.hopsAt(forwarder.router, place));
  }
}
