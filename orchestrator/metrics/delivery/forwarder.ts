import { isDeepStrictEqual } from 'node:util';
import { addressAt } from '../../../router-image/ospf/address.js';
import type { RouterConfig } from '../../../router-image/ospf/config.js';
import { isSilenced } from '../../model/wiring.js';
import type { GroundTruth } from '../ground-truth.js';
import type { HopSet } from '../hop-sets.js';
import { OwnPrefixes } from './own-prefixes.js';

/** In place of a next router. A `GATEWAY` is an address on a working link that no router has. */
export const [LOST, DELIVERED, GATEWAY] = [-1, -2, -3];

export const ALL_LOST: readonly number[] = [LOST];

/** One router's part in forwarding, but for its table, as the scenario had left it at one instant. It never changes. */
export class Forwarder {
  readonly up: boolean;
  /** By interface: null if it cannot send, and otherwise the routers on that link that cannot hear. */
  readonly ports: readonly (readonly number[] | null)[];
  /** By interface: the share of what it sends that the link loses or damages. Null if none does. */
  readonly losses: readonly number[] | null;
  readonly hasAllCarriers: boolean;
  private readonly config: RouterConfig;
  private readonly carrier: readonly boolean[];
  private ownPrefixes?: OwnPrefixes;
  private readonly known = new Map<HopSet, readonly number[]>();

  /** A router `forwards` while it is up, and through a graceful restart. */
  constructor(
    truth: GroundTruth,
    readonly router: number,
    readonly forwards: boolean,
  ) {
    const { network, linksOf } = truth;
    const ends = network.endsOf(router);
    ({ up: this.up, config: this.config } = network.routers[router]);
    this.carrier = ends.map(({ carrier }) => carrier);
    this.hasAllCarriers = !this.carrier.includes(false);
    const losses = ends.map(({ impairment: { loss, corrupt } }) => loss + (1 - loss) * corrupt);
    this.losses = losses.some((share) => share > 0) ? losses : null;
    this.ports = ends.map((end) =>
      end.carrier && !isSilenced(end)
        ? network.links[linksOf[router][end.interface]].ends
            .filter(({ carrier }) => !carrier)
            .map((far) => far.router)
        : null,
    );
  }

  get own(): OwnPrefixes {
    return (this.ownPrefixes ??= new OwnPrefixes(this.config, this.carrier));
  }

  /** Whether the two differ in no more than their externals, as far as packets are concerned. */
  isWiredAs(other: Forwarder): boolean {
    const wiringOf = ({ up, forwards, ports, carrier, config }: Forwarder): unknown => [
      [up, forwards, ports, carrier, config.stubs],
      config.interfaces.map(({ type }) => type),
    ];
    return isDeepStrictEqual(wiringOf(this), wiringOf(other));
  }

  /** Whether the address is an interface's with carrier, or lies in a stub. */
  hasAddress(address: number): boolean {
    const { interfaces, stubs } = this.config;
    return (
      interfaces.some((each, index) => each.address === address && this.carrier[index]) ||
      stubs.some((stub) => address >= stub.address && address < addressAt(stub, stub.count))
    );
  }

  /** A router stops using a next hop as soon as its interface loses carrier. Null if that leaves the route none. */
  usable({ hopSets }: GroundTruth, set: HopSet): HopSet | null {
    if (this.hasAllCarriers || set.hops.every((hop) => this.carrier[hop.interface])) return set;
    const left = set.hops.filter((hop) => this.carrier[hop.interface]);
    return left.length > 0 ? hopSets.of(left) : null;
  }

  /** Where a packet really ends up, for each of the next hops: at a router, at a `GATEWAY`, or `LOST`. */
  next(truth: GroundTruth, set: HopSet): readonly number[] {
    if (set.hops.length === 0) return ALL_LOST;
    let next = this.known.get(set);
    if (!next) {
      next = set.hops.map(({ interface: index, address }) => {
        const deaf = this.ports[index];
        if (!deaf || address === 0) return LOST;
        const router = truth.routerBehind(this.router, index, address);
        return router < 0 ? GATEWAY : deaf.includes(router) ? LOST : router;
      });
      this.known.set(set, next);
    }
    return next;
  }
}
