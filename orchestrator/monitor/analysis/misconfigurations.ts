/** Faults of configuration that show in the packets. Each is told once. */

import { formatAddress } from '../../../router-image/ospf/address.js';
import { LINK } from '../../../router-image/ospf/wire/lsa-body.js';
import type { NetworkBody, RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import type { AddressBook } from './address-book.js';
import type { SeenMisconfiguration } from './analysis.js';
import type { VantagePoint } from './area-view.js';
import { prefixOf } from './changes.js';
import { Disagreements, type DisagreementListener, type Sender, type Term } from './disagreements.js';
import type { Entry } from './entry.js';

/** So many swaps, none longer after the last than this, are no coincidence. MinLSInterval is 5 s unless it backs off. */
const WAR = { swaps: 3, gapMs: 120_000 };
const MOST_KEPT = 100;
/** Of one subnet's network-LSAs, so many of the latest are compared. */
const CLAIMS_KEPT = 4;
/** A network-LSA that has not been heard for this long has aged out. */
const MAX_AGE_MS = 3_600_000;

export interface Misconfiguration extends Pick<SeenMisconfiguration, 'kind' | 'text'> {
  atMs: number;
  area: number;
  routers: number[];
}

/** A DR's word on which routers are on a subnet. */
interface Claim {
  router: number;
  address: number;
  members: number[];
  /** How often it has been originated, or originated again after a flush. */
  returns: number;
  isLive: boolean;
  atMs: number;
}

/** The interfaces that a router-LSA has adjacencies on. An unnumbered one is known only with its neighbour. */
const interfacesOf = ({ links }: RouterBody): string[] =>
  links
    .filter(({ type }) => type !== LINK.stub)
    .map(({ id, data }) => (data >>> 24 === 0 ? `${id} ${data}` : `${data}`));

function overlap<T>(one: T[], other: T[]): boolean {
  const members = new Set(one);
  return other.some((each) => members.has(each));
}

export class Misconfigurations implements DisagreementListener {
  readonly found = new Map<string, Misconfiguration>();
  /** The IDs that two routers share. */
  readonly sharedIds = new Set<number>();
  private readonly swaps = new Map<string, { count: number; atMs: number; replaced: string[] }>();
  private readonly claims = new Map<string, Claim[]>();
  private readonly links = new Map<VantagePoint, Disagreements>();

  constructor(
    private readonly addressBook: AddressBook,
    private readonly tell?: (misconfiguration: Misconfiguration) => void,
  ) {}

  at(vantage: VantagePoint): Disagreements {
    let link = this.links.get(vantage);
    if (!link) this.links.set(vantage, (link = new Disagreements(this)));
    return link;
  }

  /**
   * RFC 2328 §13.4: each of two routers with one ID takes the other's router-LSA for a stale one of its own, and replaces
   * it. So the LSA goes back and forth between two sets of interfaces. Says whether this change is such a swap.
   */
  isSwap({ atMs, area, id }: Entry, before: RouterBody, after: RouterBody): boolean {
    const [was, is] = [interfacesOf(before), interfacesOf(after)];
    if (was.length === 0 || is.length === 0 || overlap(was, is)) return false;
    const key = `${area} ${id}`;
    const last = this.swaps.get(key);
    const count = last && atMs - last.atMs <= WAR.gapMs && overlap(last.replaced, is) ? last.count + 1 : 1;
    this.swaps.set(key, { count, atMs, replaced: was });
    if (count < WAR.swaps) return false;
    const placeOf = ({ links }: RouterBody): string => {
      const { type, id: far, data } = links.filter((link) => link.type !== LINK.stub)[0];
      const beside =
        type === LINK.transit
          ? `on the LAN of ${formatAddress(far)}`
          : `next to ${this.addressBook.nameOf(far)}`;
      return data >>> 24 === 0 ? beside : `at ${formatAddress(data)} ${beside}`;
    };
    this.shareId(
      atMs,
      area,
      id,
      `one ${placeOf(before)}, and one ${placeOf(after)}. Each keeps replacing the other's router-LSA`,
    );
    return true;
  }

  /**
   * Two DRs with no router in common describe one subnet. With one address, each flushes the other's network-LSA
   * (§13.4), so the two need not be live together.
   */
  networkLsa(entry: Entry, { mask, routers: members }: NetworkBody): void {
    const { atMs, area, id: address, flushed } = entry;
    const [subnet, router] = [prefixOf(address, mask), entry.group.router.id];
    const all = this.claims.get(subnet) ?? [];
    const last = all.find((each) => each.router === router && each.address === address);
    const others = all.filter((each) => each !== last && atMs - each.atMs < MAX_AGE_MS);
    const returns = (last?.returns ?? 0) + Number(!flushed && !last?.isLive);
    this.claims.set(
      subnet,
      [{ router, address, members, returns, isLive: !flushed, atMs }, ...others].slice(0, CLAIMS_KEPT),
    );
    const rival = others.find(
      (each) => !overlap(each.members, members) && (each.isLive || (each.address === address && returns > 1)),
    );
    if (flushed || !rival) return;
    const routers = [router, rival.router].sort((a, b) => a - b);
    const names = routers.map((id) => this.addressBook.nameOf(id)).join(' and ');
    const text =
      rival.address === address
        ? `Two LANs have the subnet ${subnet}, and their DRs, ${names}, both have the address ${formatAddress(address)}. Each flushes the other's network-LSA.`
        : `Two LANs have the subnet ${subnet}, or one LAN is split in two. Their DRs are ${names}.`;
    this.add(`subnet ${subnet} ${rival.address === address}`, {
      kind: 'duplicate-subnet',
      atMs,
      area,
      routers,
      text,
    });
  }

  differ(atMs: number, term: Term, senders: [Sender, Sender]): void {
    const [a, b] = senders.toSorted((one, other) => one.address - other.address);
    if (term === 'router ID')
      return this.shareId(
        atMs,
        a.area,
        a.hello.routerId,
        `${formatAddress(a.address)} and ${formatAddress(b.address)} both send Hellos with it`,
      );
    const [one, other] = [a, b].map(
      (each) =>
        `${this.addressBook.nameOf(each.hello.routerId)} at ${formatAddress(each.address)} (${each.values[term]})`,
    );
    const text = `${one} and ${other} differ in ${term}, so they form no new adjacency.`;
    this.add(text, {
      kind: 'mismatch',
      atMs,
      area: a.area,
      routers: [a.hello.routerId, b.hello.routerId],
      text,
    });
  }

  changedAreaType(atMs: number, { area, hello, values }: Sender, before: string): void {
    const change = `Area ${formatAddress(area)} changed from ${before} to ${values['area type']}`;
    const text = `${change}, first at ${this.addressBook.nameOf(hello.routerId)}. That ends its adjacencies, and its LSAs are flooded anew.`;
    this.add(change, { kind: 'area-type-change', atMs, area, routers: [hello.routerId], text });
  }

  private shareId(atMs: number, area: number, id: number, evidence: string): void {
    this.sharedIds.add(id);
    const text = `Two routers share the ID ${formatAddress(id)}: ${evidence}.`;
    this.add(`id ${id}`, { kind: 'duplicate-id', atMs, area, routers: [id], text });
  }

  private add(key: string, misconfiguration: Misconfiguration): void {
    if (this.found.has(key) || this.found.size === MOST_KEPT) return;
    this.found.set(key, misconfiguration);
    this.tell?.(misconfiguration);
  }
}
