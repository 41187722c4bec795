/** BIRD prints a graph and not LSAs: it has no headers, and no addresses of interfaces. */

import { maskOf, prefixKey, sizeOf } from '../../../../router-image/ospf/address.js';
import type { Prefix } from '../../../../router-image/ospf/address.js';
import { LINK, ROUTER_FLAG } from '../../../../router-image/ospf/wire/lsa-body.js';
import type { LsaBody, NetworkBody, RouterBody } from '../../../../router-image/ospf/wire/lsa-body.js';
import * as lsa from '../../../../router-image/ospf/wire/lsa.js';
import { applyRules, type Listing, type Rule, type TextDialect } from '../listing.js';

interface Lan extends Prefix {
  designated: number | null;
  body: NetworkBody;
  line: number;
}

interface Route extends Prefix {
  area: number;
  type: number;
  router: number;
  body: LsaBody;
}

/** One area of one listing. */
class AreaState {
  readonly routers = new Map<number, RouterBody>();
  readonly lans: Lan[] = [];

  constructor(readonly id: number) {}

  /** A router names a LAN by its prefix, which two LANs can share. So each LAN gets an ID, and its routers learn it. */
  finish(listing: Listing): void {
    const area = this.id;
    const uses = new Map<number, number>();
    for (const { address, length, designated, body, line } of this.lans) {
      if (designated === null || body.routers.length === 0) {
        listing.broken.push(line);
        continue;
      }
      const key = prefixKey(address, length);
      const id = (address + sizeOf(length) - 1 - (uses.get(key) ?? 0)) >>> 0;
      uses.set(key, (uses.get(key) ?? 0) + 1);
      for (const router of body.routers) {
        const links = this.routers.get(router)?.links ?? [];
        const link = links.find(
          (each) => each.type === LINK.transit && each.id === address && each.data === body.mask,
        );
        if (link) Object.assign(link, { id, data: 0 });
      }
      listing.add({ area, type: lsa.NETWORK_LSA, id, router: designated, body });
    }
    // BIRD leaves out routers that it cannot reach, so a link to one that is missing leads nowhere.
    const named = [
      ...[...this.routers.values()].flatMap(({ links }) =>
        links.filter(({ type }) => type === LINK.pointToPoint || type === LINK.virtual).map(({ id }) => id),
      ),
      ...this.lans.flatMap(({ body }) => body.routers),
    ];
    for (const id of named)
      if (!this.routers.has(id)) this.routers.set(id, { kind: 'router', flags: 0, links: [] });
    for (const [id, body] of this.routers) listing.add({ area, type: lsa.ROUTER_LSA, id, router: id, body });
  }
}

/** RFC 2328 Appendix E: of prefixes with one address, the shorter ones set their host bits. */
function addRoutes(routes: Route[], listing: Listing): void {
  const holders = new Map<string, number>();
  for (const { address, length, ...rest } of routes.sort((a, b) => b.length - a.length)) {
    const keyOf = (id: number): string => `${rest.area} ${rest.type} ${rest.router} ${id}`;
    const isTaken = (id: number): boolean => (holders.get(keyOf(id)) ?? length) !== length;
    let id = address;
    if (isTaken(id)) for (id += sizeOf(length) - 1; id > address && isTaken(id);) id--;
    if (holders.has(keyOf(id))) continue;
    holders.set(keyOf(id), length);
    listing.add({ ...rest, id });
  }
}

class StateReader {
  private area: AreaState | null = null;
  private router: { id: number; body: RouterBody } | null = null;
  private lan: Lan | null = null;
  private strange: number[] = [];
  private readonly routes: Route[] = [];

  private readonly rules: Rule[] = [
    [/^area (\d+\.\d+\.\d+\.\d+)$/, (id) => this.enter(this.listing.address(id))],
    [/^other ASBRs$/, () => this.enter(null)],
    [/^router (\d\S*)$/, (id) => this.onRouter(this.listing.address(id))],
    [/^network (\d\S*)$/, (prefix) => this.onLan(this.listing.prefix(prefix))],
    [/^dr (\S+)$/, (id) => this.lan && (this.lan.designated = this.listing.address(id))],
    [/^(?:distance (\S+)|unreachable)$/, (distance) => this.onDistance(distance)],
    [
      /^(router|vlink|network|stubnet|xnetwork|xrouter) (\S+) metric (\S+)$/,
      (...words) => this.onLink(words),
    ],
    [
      /^(external|nssa-ext) (\S+) metric(2?) (\S+)(?: via (\S+))?(?: tag (\S+))?$/,
      (...words) => this.onExternal(words),
    ],
    [
      /^(router \d|vlink|network [\d[]|stubnet|xnetwork|xrouter|external \d|nssa-ext)/,
      () => this.router && this.listing.broken.push(this.listing.line),
    ],
  ];

  constructor(private readonly listing: Listing) {}

  read(line: string | null): void {
    if (line === null) {
      this.enter(null);
      return addRoutes(this.routes, this.listing);
    }
    // With no checksum to show damage, a strange line is named if the same area goes on after it.
    if (applyRules(this.rules, line)) for (const at of this.strange.splice(0)) this.listing.broken.push(at);
    else if (this.router ?? this.lan) this.strange.push(this.listing.line);
    this.listing.checkRoom(
      this.routes.length + (this.area?.routers.size ?? 0) + (this.area?.lans.length ?? 0),
    );
  }

  private enter(id: number | null): void {
    this.area?.finish(this.listing);
    this.area = id === null ? null : new AreaState(id);
    this.router = this.lan = null;
    this.strange = [];
  }

  /** Blank lines and indents do not survive every copy, so a router begins a block only once a distance follows it. */
  private onRouter(id: number): void {
    if (this.lan) return this.listing.append(this.lan.body.routers, id);
    this.beginRouter(id);
  }

  private onDistance(distance: string | undefined): void {
    const id = this.lan?.body.routers.pop();
    if (id !== undefined) this.beginRouter(id);
    if (distance === '0' && this.router) this.listing.database.viewer ??= this.router.id;
  }

  private beginRouter(id: number): void {
    this.lan = null;
    this.router = { id, body: { kind: 'router', flags: 0, links: [] } };
    this.area?.routers.set(id, this.router.body);
  }

  private onLan(prefix: Prefix): void {
    const body: NetworkBody = { kind: 'network', mask: maskOf(prefix.length), routers: [] };
    this.router = null;
    this.lan = { ...prefix, designated: null, body, line: this.listing.line };
    this.area?.lans.push(this.lan);
  }

  private onLink([kind, target, cost]: string[]): void {
    const { listing, router, area } = this;
    if (!router || !area) return void listing.broken.push(listing.line);
    const isSummary = kind.startsWith('x');
    const metric = listing.integer(cost, isSummary ? lsa.LS_INFINITY : 0xffff);
    const add = (type: number, id: number, data = 0): void =>
      listing.append(router.body.links, { type, id, data, metric });
    if (isSummary || kind === 'vlink') router.body.flags |= ROUTER_FLAG.abr;
    if (kind === 'router' || kind === 'vlink')
      return add(kind === 'router' ? LINK.pointToPoint : LINK.virtual, listing.address(target));
    // A LAN whose network-LSA is missing is printed as its DR's address in brackets.
    if (target.startsWith('[')) return add(LINK.transit, listing.address(target.slice(1, -1)));
    const prefix = listing.prefix(kind === 'xrouter' ? `${target}/32` : target);
    const mask = maskOf(prefix.length);
    if (!isSummary) return add(kind === 'network' ? LINK.transit : LINK.stub, prefix.address, mask);
    const type = kind === 'xrouter' ? lsa.ASBR_SUMMARY_LSA : lsa.SUMMARY_LSA;
    this.routes.push({
      ...prefix,
      area: area.id,
      type,
      router: router.id,
      body: { kind: 'summary', mask, metric },
    });
  }

  private onExternal([kind, target, second, cost, via = '0.0.0.0', tag = '0']: string[]): void {
    const { listing, router, area } = this;
    if (!router) return void listing.broken.push(listing.line);
    const prefix = listing.prefix(target);
    const isNssa = kind === 'nssa-ext';
    router.body.flags |= ROUTER_FLAG.asbr;
    this.routes.push({
      ...prefix,
      area: isNssa ? (area?.id ?? 0) : 0,
      type: isNssa ? lsa.NSSA_LSA : lsa.EXTERNAL_LSA,
      router: router.id,
      body: {
        kind: 'external',
        mask: maskOf(prefix.length),
        metricType: second ? 2 : 1,
        metric: listing.integer(cost, lsa.LS_INFINITY),
        forwardingAddress: listing.address(via),
        tag: listing.hex(tag, 8),
      },
    });
  }
}

export const bird: TextDialect = {
  commands: '`birdc show ospf state all`',
  withoutAddresses: true,
  mark: /^[ \t]*router [\d.]+\s{1,40}(distance \d|unreachable)|^[ \t]*Type +LS ID +Router +(Sequence|Age)/m,
  reader(listing) {
    const reader = new StateReader(listing);
    return (line) => reader.read(line);
  },
};
