import { LINK } from '../../../router-image/ospf/wire/lsa-body.js';
import type { ExternalBody, LsaBody, RouterLink } from '../../../router-image/ospf/wire/lsa-body.js';
import * as lsa from '../../../router-image/ospf/wire/lsa.js';
import type { ListedLsa, Listing } from './listing.js';

const WORD_BYTES = 4;

/** An LSA whose fields arrive a line at a time, and may stop anywhere. */
export class Draft {
  header: Partial<Omit<ListedLsa, 'body'>> = {};
  fields: Partial<Omit<ExternalBody, 'kind'>> = {};
  flags = 0;
  linkCount?: number;
  length?: number;
  readonly links: Partial<RouterLink>[] = [];
  readonly routers: number[] = [];
  private readonly line: number;

  constructor(private readonly listing: Listing) {
    this.line = listing.line;
  }

  /** The link that is being read. */
  get link(): Partial<RouterLink> {
    return this.links.at(-1) ?? {};
  }

  finish(): void {
    const { area, type, id, router } = this.header;
    const body = type === undefined ? null : this.body(type);
    const scope = type === lsa.EXTERNAL_LSA || type === lsa.AS_OPAQUE_LSA ? 0 : area;
    if (!body || type === undefined || scope === undefined || id === undefined || router === undefined)
      return void this.listing.broken.push(this.line);
    this.listing.add({
      ...this.header,
      area: scope,
      type,
      id,
      router,
      body,
      partial: this.lacksEntries(body),
    });
  }

  private lacksEntries(body: LsaBody): boolean {
    if (body.kind === 'router') return body.links.length < (this.linkCount ?? Infinity);
    if (body.kind !== 'network') return false;
    return lsa.LSA_HEADER_BYTES + WORD_BYTES * (1 + body.routers.length) < (this.length ?? 0);
  }

  private body(type: number): LsaBody | null {
    const { mask, metric, metricType, forwardingAddress, tag = 0 } = this.fields;
    switch (type) {
      case lsa.ROUTER_LSA: {
        const links = this.links.filter(
          (link): link is RouterLink => ![link.type, link.id, link.data, link.metric].includes(undefined),
        );
        return this.linkCount === undefined && links.length === 0
          ? null
          : { kind: 'router', flags: this.flags, links };
      }
      case lsa.NETWORK_LSA:
        return mask === undefined || this.routers.length === 0
          ? null
          : { kind: 'network', mask, routers: this.routers };
      case lsa.SUMMARY_LSA:
        return mask === undefined || metric === undefined ? null : { kind: 'summary', mask, metric };
      case lsa.ASBR_SUMMARY_LSA:
        return metric === undefined ? null : { kind: 'summary', mask: mask ?? 0, metric };
      case lsa.EXTERNAL_LSA:
      case lsa.NSSA_LSA:
        if (mask === undefined || metric === undefined || !metricType || forwardingAddress === undefined)
          return null;
        return { kind: 'external', mask, metric, metricType, forwardingAddress, tag };
      default:
        return { kind: 'opaque', data: new Uint8Array() };
    }
  }
}

/** Every dialect names a link's type with one of these words. */
export function linkTypeOf(name: unknown, listing: Listing): number {
  const words = typeof name === 'string' ? name : '';
  if (/virtual/i.test(words)) return LINK.virtual;
  if (/stub/i.test(words)) return LINK.stub;
  if (/transit/i.test(words)) return LINK.transit;
  return /point|router/i.test(words) ? LINK.pointToPoint : listing.refuse(name, 'a type of link');
}

/** The same for an LSA's type, or the heading above LSAs of one type. */
export function lsaTypeOf(words: string): number | undefined {
  if (/opaq/i.test(words))
    return /area|type-10/i.test(words)
      ? lsa.AREA_OPAQUE_LSA
      : /link[- ](local|scope)|type-9|OpaqLoc/i.test(words)
        ? lsa.LINK_OPAQUE_LSA
        : lsa.AS_OPAQUE_LSA;
  if (/nssa|type-7/i.test(words)) return lsa.NSSA_LSA;
  if (/extern/i.test(words)) return lsa.EXTERNAL_LSA;
  if (/asb|boundary/i.test(words)) return lsa.ASBR_SUMMARY_LSA;
  if (/summary/i.test(words)) return lsa.SUMMARY_LSA;
  if (/net/i.test(words)) return lsa.NETWORK_LSA;
  return /router/i.test(words) ? lsa.ROUTER_LSA : undefined;
}
