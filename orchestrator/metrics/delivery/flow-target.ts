import { loopbackOf } from '../../../router-image/ospf/config.js';
import { linkTypeOf } from '../../../router-image/ospf/link-types.js';
import type { GroundTruth } from '../ground-truth.js';
import type { HopSet } from '../hop-sets.js';
import type { DataPlane } from './data-plane.js';
import type { FlowDestination, PathColumns } from './flow-paths.js';
import type { FlowTally } from './flow-tally.js';
import type { Forwarder } from './forwarder.js';

/** The link of every interface's address that lies in a subnet. */
export function linksByAddress({ network, linksOf }: GroundTruth): Map<number, number> {
  return new Map(
    network.routers.flatMap(({ config }, router) =>
      config.interfaces.flatMap((each, index): [number, number][] =>
        linkTypeOf(each).stub === 'subnet' ? [[each.address, linksOf[router][index]]] : [],
      ),
    ),
  );
}

/** Where flows go: a router's loopback, or an address. */
export abstract class FlowTarget implements FlowDestination {
  readonly length = 32;
  abstract readonly address: number;
  places: readonly number[] = [];
  forwardingAddresses: readonly number[] = [];
  wholeLength = 32;
  lastHops: Map<number, HopSet> | null = null;
  readonly flows = new Set<FlowTally>();
  /** By sender, once any has lost anything: the share last counted, and when its last loss of a path began and ended. */
  counted: { lost: Float64Array; sinceMs: Float64Array; untilMs: Float64Array } | null = null;

  constructor(
    readonly columns: PathColumns,
    /** It sends nothing here. -1 for an address. */
    readonly router: number,
  ) {}

  abstract endsAt(forwarder: Forwarder, length: number): boolean;

  /** Takes in the scenario's latest actions. Says whether they have changed what counts as arriving. */
  abstract refresh(): boolean;
}

export class RouterTarget extends FlowTarget {
  address = -1;

  constructor(
    private readonly truth: GroundTruth,
    router: number,
    columns: PathColumns,
  ) {
    super(columns, router);
    this.refresh();
  }

  endsAt({ router }: Forwarder): boolean {
    return router === this.router;
  }

  refresh(): boolean {
    const before = this.address;
    this.address = loopbackOf(this.truth.network.routers[this.router].config);
    return this.address !== before;
  }
}

/** It belongs to the routers of the longest prefix that holds it at time zero, for as long as any of them has that. */
export class AddressTarget extends FlowTarget {
  private isUnowned = true;
  /** Of that prefix in the start's list, or -1. */
  private readonly place: number;

  constructor(
    private readonly plane: DataPlane,
    readonly address: number,
    columns: PathColumns,
    /** Where the address is an interface's. */
    link: number | undefined,
    private readonly isWithdrawn: (address: number, length: number) => boolean,
  ) {
    super(columns, -1);
    const { truth, start } = plane;
    const place = (this.place = start.prefixes.placeAround(address));
    this.wholeLength = place < 0 ? 0 : start.prefixes.lengthAt(place);
    if (place >= 0) this.forwardingAddresses = start.prefixes.forwardingAddressesAt(place);
    if (link !== undefined) {
      const others = truth.plan.links[link].ends.filter(
        (end) => truth.routerBehind(end.router, end.interface, address) !== end.router,
      );
      this.lastHops = new Map(
        others.map((end) => [end.router, truth.hopSets.of([{ interface: end.interface, address }])]),
      );
    }
    this.refresh();
  }

  endsAt(forwarder: Forwarder, length: number): boolean {
    if (this.isUnowned) return length >= this.wholeLength;
    return this.plane.isOwner(forwarder, this.address, this.wholeLength);
  }

  refresh(): boolean {
    const before = this.isUnowned;
    this.isUnowned =
      this.place < 0 || this.isWithdrawn(this.plane.start.prefixes.addressAt(this.place), this.wholeLength);
    return this.isUnowned !== before;
  }
}
