/** The bodies of LSAs (RFC 2328 A.4.2 to A.4.5, RFC 3101 Appendix C, RFC 5250 A.2). */

import { put16, put32, u16, u32 } from './bytes.js';
import {
  ASBR_SUMMARY_LSA,
  EXTERNAL_LSA,
  LSA_HEADER_BYTES,
  LS_INFINITY,
  NETWORK_LSA,
  NSSA_LSA,
  ROUTER_LSA,
  SUMMARY_LSA,
} from './lsa.js';

export const ROUTER_FLAG = { abr: 0x01, asbr: 0x02, virtual: 0x04, translator: 0x10 } as const;
export const LINK = { pointToPoint: 1, transit: 2, stub: 3, virtual: 4 } as const;

export interface RouterLink {
  type: number;
  id: number;
  data: number;
  metric: number;
  /** The metrics for other types of service, a word each. Kept, and never used. */
  tos?: number[];
}

export interface RouterBody {
  kind: 'router';
  flags: number;
  links: RouterLink[];
}

export interface NetworkBody {
  kind: 'network';
  mask: number;
  routers: number[];
}

export interface SummaryBody {
  kind: 'summary';
  mask: number;
  metric: number;
  tos?: number[];
}

export interface ExternalBody {
  kind: 'external';
  mask: number;
  metricType: 1 | 2;
  metric: number;
  forwardingAddress: number;
  tag: number;
  tos?: number[];
}

/** Opaque, or of a type that we don't know. */
export interface OpaqueBody {
  kind: 'opaque';
  data: Uint8Array;
}

export type LsaBody = RouterBody | NetworkBody | SummaryBody | ExternalBody | OpaqueBody;

const TYPE_2_METRIC = 0x80000000;

/** Whether the body is as long as its type and its own counts say. The whole LSA must be in `bytes`. */
export function bodyIsSound(bytes: Uint8Array, at: number): boolean {
  const length = u16(bytes, at + 18) - LSA_HEADER_BYTES;
  if (length % 4 !== 0) return false;
  switch (bytes[at + 3]) {
    case ROUTER_LSA: {
      if (length < 4) return false;
      const body = at + LSA_HEADER_BYTES;
      let used = 4;
      let links = u16(bytes, body + 2);
      for (; links > 0 && used + 12 <= length; links--) used += 12 + 4 * bytes[body + used + 9];
      return links === 0 && used === length;
    }
    case NETWORK_LSA:
    case SUMMARY_LSA:
    case ASBR_SUMMARY_LSA:
      return length >= 8;
    case EXTERNAL_LSA:
    case NSSA_LSA:
      return length >= 16 && (length - 4) % 12 === 0;
    default:
      return true;
  }
}

function words(bytes: Uint8Array, start: number, end: number): number[] {
  const found: number[] = [];
  for (let at = start; at < end; at += 4) found.push(u32(bytes, at));
  return found;
}

export function decodeRouterBody(bytes: Uint8Array, lsaAt: number): RouterBody {
  const links: RouterLink[] = [];
  let at = lsaAt + LSA_HEADER_BYTES + 4;
  for (let left = u16(bytes, at - 2); left > 0; left--) {
    const link: RouterLink = {
      type: bytes[at + 8],
      id: u32(bytes, at),
      data: u32(bytes, at + 4),
      metric: u16(bytes, at + 10),
    };
    const end = at + 12 + 4 * bytes[at + 9];
    if (end > at + 12) link.tos = words(bytes, at + 12, end);
    links.push(link);
    at = end;
  }
  return { kind: 'router', flags: bytes[lsaAt + LSA_HEADER_BYTES], links };
}

export function decodeNetworkBody(bytes: Uint8Array, lsaAt: number): NetworkBody {
  const at = lsaAt + LSA_HEADER_BYTES;
  return {
    kind: 'network',
    mask: u32(bytes, at),
    routers: words(bytes, at + 4, lsaAt + u16(bytes, lsaAt + 18)),
  };
}

/** The body of the LSA that starts at `lsaAt`, which `bodyIsSound` has passed. */
export function decodeBody(bytes: Uint8Array, lsaAt: number): LsaBody {
  const at = lsaAt + LSA_HEADER_BYTES;
  const end = lsaAt + u16(bytes, lsaAt + 18);
  const rest = (start: number): { tos?: number[] } => (start < end ? { tos: words(bytes, start, end) } : {});
  switch (bytes[lsaAt + 3]) {
    case ROUTER_LSA:
      return decodeRouterBody(bytes, lsaAt);
    case NETWORK_LSA:
      return decodeNetworkBody(bytes, lsaAt);
    case SUMMARY_LSA:
    case ASBR_SUMMARY_LSA:
      return {
        kind: 'summary',
        mask: u32(bytes, at),
        metric: u32(bytes, at + 4) & LS_INFINITY,
        ...rest(at + 8),
      };
    case EXTERNAL_LSA:
    case NSSA_LSA:
      return {
        kind: 'external',
        mask: u32(bytes, at),
        metricType: bytes[at + 4] & 0x80 ? 2 : 1,
        metric: u32(bytes, at + 4) & LS_INFINITY,
        forwardingAddress: u32(bytes, at + 8),
        tag: u32(bytes, at + 12),
        ...rest(at + 16),
      };
    default:
      return { kind: 'opaque', data: bytes.subarray(at, end) };
  }
}

export function encodeWords(values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  for (let index = 0; index < values.length; index++) put32(bytes, index * 4, values[index]);
  return bytes;
}

export function encodeBody(body: LsaBody): Uint8Array {
  switch (body.kind) {
    case 'router': {
      const values = [body.flags << 24];
      for (const { id, data, type, metric, tos = [] } of body.links) {
        values.push(id, data, (type << 24) | (tos.length << 16) | metric, ...tos);
      }
      const bytes = encodeWords(values);
      put16(bytes, 2, body.links.length);
      return bytes;
    }
    case 'network':
      return encodeWords([body.mask, ...body.routers]);
    case 'summary':
      return encodeWords([body.mask, body.metric, ...(body.tos ?? [])]);
    case 'external': {
      const metric = body.metric | (body.metricType === 2 ? TYPE_2_METRIC : 0);
      return encodeWords([body.mask, metric, body.forwardingAddress, body.tag, ...(body.tos ?? [])]);
    }
    case 'opaque':
      return body.data;
  }
}

/** How many links of a router-LSA lead to a router or a transit network. It keeps within an unsound LSA's length. */
export function countTransitLinks(bytes: Uint8Array, lsaAt: number): number {
  const end = lsaAt + u16(bytes, lsaAt + 18);
  let count = 0;
  for (let at = lsaAt + LSA_HEADER_BYTES + 4; at + 12 <= end; at += 12 + 4 * bytes[at + 9]) {
    if (bytes[at + 8] !== LINK.stub) count++;
  }
  return count;
}
