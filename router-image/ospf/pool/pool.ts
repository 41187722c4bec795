import { lengthOf, networkOf } from '../address.js';
import { copyBytes } from '../wire/bytes.js';
import { isSameInstance, lsaAdvertisingRouter, lsaId, lsaLength, lsaType } from '../wire/fields.js';
import { decodeNetworkBody, decodeRouterBody, LINK, type RouterLink } from '../wire/lsa-body.js';
import { NETWORK_LSA } from '../wire/lsa.js';
import { PrefixMap } from './prefix-map.js';
import { AreaVertices, Links, type PooledLsa, type StubPrefix, type Vertex } from './vertex.js';

/** More than this many instances of one LSA are seldom about at once. An older one is only shared less. */
const INSTANCES_KEPT = 4;

function linksOfNetwork(bytes: Uint8Array): { flags: number; links: RouterLink[] } {
  const { mask, routers } = decodeNetworkBody(bytes, 0);
  const links = routers.map((id): RouterLink => ({ type: LINK.pointToPoint, id, data: 0, metric: 0 }));
  return { flags: 0, links: [...links, { type: LINK.stub, id: lsaId(bytes, 0), data: mask, metric: 0 }] };
}

/**
 * Router- and network-LSAs, and the graph that they describe, held once for all the routers of a host. Nothing that a
 * router does depends on what the others have put here.
 */
export class LsaPool {
  readonly stubs = new PrefixMap<StubPrefix>();
  private readonly areas = new Map<number, AreaVertices>();

  verticesOf(area: number): AreaVertices {
    let vertices = this.areas.get(area);
    if (!vertices) this.areas.set(area, (vertices = new AreaVertices(area)));
    return vertices;
  }

  /** The pool's copy of the router- or network-LSA at that place. */
  intern(area: number, bytes: Uint8Array, at: number): PooledLsa {
    const vertex = this.verticesOf(area).of(lsaId(bytes, at), lsaType(bytes, at) === NETWORK_LSA);
    for (const held of vertex.instances) if (isSameInstance(held.bytes, 0, bytes, at)) return held;
    const made = { bytes: new Uint8Array(lsaLength(bytes, at)), links: null };
    copyBytes(bytes, at, made.bytes.length, made.bytes, 0);
    vertex.instances = [made, ...vertex.instances.slice(0, INSTANCES_KEPT - 1)];
    const advertiser = lsaAdvertisingRouter(bytes, at);
    if (vertex.isNetwork && !vertex.advertisers.includes(advertiser)) vertex.advertisers.push(advertiser);
    return made;
  }

  /** Of one of that vertex's LSAs. */
  linksOf(vertex: Vertex, bytes: Uint8Array, at: number): Links {
    const pooled = this.intern(vertex.area, bytes, at);
    return (pooled.links ??= this.decode(vertex, pooled.bytes));
  }

  private decode(vertex: Vertex, bytes: Uint8Array): Links {
    const { flags, links } = vertex.isNetwork ? linksOfNetwork(bytes) : decodeRouterBody(bytes, 0);
    const vertices = this.verticesOf(vertex.area);
    const edges: number[] = [];
    const costs = new Map<StubPrefix, number>();
    for (const { type, id, data, metric } of links) {
      if (type === LINK.stub) {
        const stub = this.stubOf(vertex, id, lengthOf(data));
        costs.set(stub, Math.min(metric, costs.get(stub) ?? metric));
      } else if (type >= LINK.pointToPoint && type <= LINK.virtual) {
        edges.push(vertices.of(id, type === LINK.transit).index, metric, data | 0);
      }
    }
    return new Links(flags, edges, [...costs.keys()], [...costs.values()], vertex.isNetwork);
  }

  private stubOf(vertex: Vertex, address: number, length: number): StubPrefix {
    const key = networkOf(address, length) | 0;
    const stub = this.stubs.get(key, length) ?? this.stubs.set(key, length, { key, length, vertices: [] });
    if (!stub.vertices.includes(vertex)) stub.vertices.push(vertex);
    return stub;
  }
}
