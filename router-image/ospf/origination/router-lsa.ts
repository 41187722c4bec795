/** RFC 2328 §12.4.1. */

import { addressAt, maskOf } from '../address.js';
import type { Interface, Interfaces } from '../adjacency/interface.js';
import { MAX_LINK_METRIC } from '../config.js';
import type { Context } from '../context.js';
import type { Area } from '../database/store.js';
import type { NextHop } from '../host.js';
import { LINK, ROUTER_FLAG, encodeBody } from '../wire/lsa-body.js';
import type { RouterLink } from '../wire/lsa-body.js';
import { MAX_LSA_BYTES } from '../wire/packet-writer.js';
import type { Externals } from './externals.js';

export const MAX_ROUTER_LINKS = Math.floor((MAX_LSA_BYTES - 24) / 12);

export interface RouterLsaContext extends Context {
  readonly interfaces: Interfaces;
  readonly externals: Pick<Externals, 'imported'>;
}

export interface OwnLink extends RouterLink {
  /** How this router itself leaves by it. */
  hops: readonly NextHop[];
}

function linksOf(iface: Interface, drained = false): OwnLink[] {
  if (iface.state === 'Down') return [];
  const { index, cost, virtual, linkType } = iface;
  const metric = drained ? MAX_LINK_METRIC : cost;
  const data = linkType.isNumbered ? iface.address : iface.ifIndex;
  const neighbors = iface.neighbors.filter(({ advertised }) => advertised);
  if (virtual)
    return neighbors.map(({ id }) => ({ type: LINK.virtual, id, data, metric, hops: virtual.hops }));
  const direct = [{ interface: index, address: 0 }];
  const subnet = {
    type: LINK.stub,
    id: (data & iface.mask) >>> 0,
    data: iface.mask,
    metric: cost,
    hops: direct,
  };
  if (linkType.electsDr) {
    const isTransit = neighbors.some(({ address }) => iface.state === 'DR' || address === iface.designated);
    const transit = { type: LINK.transit, id: iface.designated, data, metric, hops: direct };
    return [isTransit && iface.state !== 'Waiting' ? transit : subnet];
  }
  const links: OwnLink[] = neighbors.map(({ id, address }) => ({
    type: LINK.pointToPoint,
    id,
    data,
    metric,
    hops: [{ interface: index, address }],
  }));
  if (!linkType.stub) return links;
  const host = { type: LINK.stub, id: data, data: maskOf(32), metric: 0, hops: [] };
  return [...links, linkType.stub === 'subnet' ? subnet : host];
}

export function ownLinks(context: RouterLsaContext, area: Area): OwnLink[] {
  const links = context.interfaces.in(area).flatMap((iface) => linksOf(iface, context.config.drained));
  for (const stub of context.config.stubs) {
    for (let index = 0; stub.area === area.id && index < stub.count; index++) {
      links.push({
        type: LINK.stub,
        id: addressAt(stub, index),
        data: maskOf(stub.length),
        metric: stub.cost,
        hops: [],
      });
    }
  }
  if (links.length > MAX_ROUTER_LINKS) context.count('skip:router-lsa-full');
  return links.slice(0, MAX_ROUTER_LINKS);
}

export function ownFlags(context: RouterLsaContext, area: Area): number {
  const { isAbr, bordersNssa } = context.roles;
  const isAsbr = (context.externals.imported > 0 || bordersNssa) && (area.isNormal || area.isNssa);
  const isVirtualEnd = context.interfaces.all.some(
    ({ virtual, neighbors }) =>
      virtual?.transitArea === area.id && neighbors.some(({ advertised }) => advertised),
  );
  return (
    (isAbr ? ROUTER_FLAG.abr : 0) | (isAsbr ? ROUTER_FLAG.asbr : 0) | (isVirtualEnd ? ROUTER_FLAG.virtual : 0)
  );
}

export function routerBody(context: RouterLsaContext, area: Area): Uint8Array {
  const links = ownLinks(context, area);
  // A new order makes new contents that change no route.
  links.push(...links.splice(0, area.renewals % links.length));
  return encodeBody({ kind: 'router', flags: ownFlags(context, area), links });
}
