/** Pairs up the entries of router-LSAs into links, and finds each link's subnet. */

import { contains, formatAddress, formatPrefix, prefixKey } from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import { LINK } from '../../../router-image/ospf/wire/lsa-body.js';
import type { RouterLink } from '../../../router-image/ospf/wire/lsa-body.js';
import { canBeSubnet, isUnicast } from '../../model/addresses.js';
import type { SeenEnd, SeenTopology } from './analysis.js';
import { stubPrefix, type RouterLsa, type RouterLsas } from './router-lsas.js';

export interface Pair {
  own: RouterLsa;
  link: RouterLink;
  /** Both are absent where the far router's LSA was not seen. */
  other?: RouterLsa;
  back?: RouterLink;
}

const MAX_LINK_METRIC = 0xffff;

const keyOf = ({ address, length }: Prefix): number => prefixKey(address, length);

/** An unnumbered interface has its index in place of an address (RFC 2328 A.4.2). */
export const endOf = (router: number, link?: RouterLink): SeenEnd => ({
  router: formatAddress(router),
  cost: link?.metric ?? null,
  ...(link && isUnicast(link.data) && { address: formatAddress(link.data) }),
});

/** A router's stubs by prefix, and its other links by type and far end. */
class LinkIndex {
  readonly stubs = new Map<number, RouterLink>();
  readonly links = new Map<string, RouterLink[]>();

  constructor({ links }: RouterLsa) {
    for (const link of links.toSorted((a, b) => a.metric - b.metric || a.data - b.data)) {
      const key = `${link.type} ${link.id}`;
      if (link.type !== LINK.stub) this.links.set(key, [...(this.links.get(key) ?? []), link]);
      else if (!this.stubs.has(keyOf(stubPrefix(link)))) this.stubs.set(keyOf(stubPrefix(link)), link);
    }
  }

  /** The longest stub, short of a /32, that holds an interface's address. */
  subnetOf({ data }: RouterLink): Prefix | null {
    for (let length = 31; length > 0 && isUnicast(data); length--) {
      const subnet = { address: data - (data % 2 ** (32 - length)), length };
      if (this.stubs.has(keyOf(subnet))) return subnet;
    }
    return null;
  }
}

export class LinkPairs {
  /** Entries that the far router's LSA does not answer. */
  readonly oneWay: { router: number; peer: number }[] = [];
  /** The stubs that a link's subnet accounts for. */
  readonly subnetStubs = new Set<RouterLink>();
  /** Routers all of whose links have the largest cost (RFC 6987). */
  readonly drained = new Set<number>();
  private readonly indexes = new Map<RouterLsa, LinkIndex>();

  constructor(private readonly routerLsas: RouterLsas) {
    for (const own of routerLsas.values()) this.indexes.set(own, new LinkIndex(own));
    const transits = [...routerLsas.values()].flatMap(({ id, links }) =>
      links.filter(({ type }) => type !== LINK.stub).map(({ metric }) => ({ id, metric })),
    );
    for (const { id } of transits) this.drained.add(id);
    for (const { id, metric } of transits) if (metric < MAX_LINK_METRIC) this.drained.delete(id);
  }

  /** Cheapest first. */
  linksTo(own: RouterLsa, type: number, id: number): RouterLink[] {
    return this.indexOf(own).links.get(`${type} ${id}`) ?? [];
  }

  /** A link counts if both ends name it (RFC 2328 §16.1), or if one end's LSA has not been seen. */
  pairs(type: number): Pair[] {
    return [...this.routerLsas.values()].flatMap((own) => {
      const peers = new Set(
        own.links.filter((link) => link.type === type && link.id !== own.id).map(({ id }) => id),
      );
      return [...peers].flatMap((peer) => {
        const other = this.routerLsas.get(`${own.area} ${peer}`);
        if (!other) return this.linksTo(own, type, peer).map((link) => ({ own, link }));
        const isTheirs = peer < own.id && this.linksTo(other, type, own.id).length > 0;
        return isTheirs ? [] : this.between(own, other, type);
      });
    });
  }

  /** A subnet that several links lie in, as on a hub, belongs to none of them, and stays a prefix of its routers. */
  links(): SeenTopology['links'] {
    const pairs = this.pairs(LINK.pointToPoint);
    const inferred = new Set<number>();
    const subnets = pairs.map((pair) => this.subnetOf(pair) ?? this.sharedStub(pair, inferred));
    const uses = new Map<number, number>();
    for (const subnet of subnets) if (subnet) uses.set(keyOf(subnet), (uses.get(keyOf(subnet)) ?? 0) + 1);
    return pairs.map(({ own, link, other, back }, index) => {
      const found = subnets[index];
      const subnet = found && uses.get(keyOf(found)) === 1 && canBeSubnet(found, 2) ? found : null;
      return {
        area: formatAddress(own.area),
        ends: [
          this.endOn(subnet, own, link),
          other && back ? this.endOn(subnet, other, back) : endOf(link.id),
        ],
        ...(subnet ? { subnet: formatPrefix(subnet) } : { unnumbered: true as const }),
      };
    });
  }

  /** A drained router raises the cost of its links and not that of their subnets, which so give the true costs. */
  private endOn(subnet: Prefix | null, own: RouterLsa, link: RouterLink): SeenEnd {
    const stub = subnet ? this.indexOf(own).stubs.get(keyOf(subnet)) : undefined;
    const metric = stub && this.drained.has(own.id) ? stub.metric : link.metric;
    if (stub && stub.metric >= metric) this.subnetStubs.add(stub);
    return endOf(own.id, { ...link, metric });
  }

  private indexOf(own: RouterLsa): LinkIndex {
    return this.indexes.get(own) as LinkIndex;
  }

  /** Parallel links are matched by subnet. Those without one are matched in order of cost, which keeps all distances. */
  private between(own: RouterLsa, other: RouterLsa, type: number): Pair[] {
    const backs = new Set(this.linksTo(other, type, own.id));
    const bySubnet = new Map([...backs].map((back) => [this.subnetKey(other, back), back]));
    const pairs: Pair[] = [];
    const take = (link: RouterLink, back?: RouterLink): boolean =>
      back !== undefined && backs.delete(back) && pairs.push({ own, link, other, back }) > 0;
    const unmatched = this.linksTo(own, type, other.id).filter((link) => {
      const key = this.subnetKey(own, link);
      return key === null || !take(link, bySubnet.get(key));
    });
    const rest = [...backs];
    for (const [index, link] of unmatched.entries())
      if (!take(link, rest.at(index))) this.oneWay.push({ router: own.id, peer: other.id });
    if (backs.size > 0) this.oneWay.push({ router: other.id, peer: own.id });
    return pairs.sort((a, b) => a.link.data - b.link.data);
  }

  private subnetKey(own: RouterLsa, link: RouterLink): number | null {
    const subnet = this.indexOf(own).subnetOf(link);
    return subnet && keyOf(subnet);
  }

  private subnetOf({ own, link, other, back }: Pair): Prefix | null {
    const subnet =
      this.indexOf(own).subnetOf(link) ?? (other && back ? this.indexOf(other).subnetOf(back) : null);
    const holds = (end?: RouterLink): boolean => !end || (subnet !== null && contains(subnet, end.data));
    return holds(link) && holds(back) ? subnet : null;
  }

  /** Where no addresses are given at all: a /30 or /31 that both ends advertise, each at its cost of the link. */
  private sharedStub({ own, link, other, back }: Pair, taken: Set<number>): Prefix | null {
    if (!other || link.data !== 0 || back?.data !== 0) return null;
    const isAtCost = ({ id }: RouterLsa, end: RouterLink, stub?: RouterLink): boolean =>
      stub !== undefined && (stub.metric === end.metric || this.drained.has(id));
    for (const [key, stub] of this.indexOf(own).stubs) {
      const { length } = stubPrefix(stub);
      if (taken.has(key) || (length !== 30 && length !== 31) || !isAtCost(own, link, stub)) continue;
      if (!isAtCost(other, back, this.indexOf(other).stubs.get(key))) continue;
      taken.add(key);
      return stubPrefix(stub);
    }
    return null;
  }
}
