import {
  ipDestination,
  ipFragment,
  ipHeaderBytes,
  ipId,
  ipLength,
  ipProtocol,
  ipSource,
  ipVersion,
} from '../ospf/wire/ip.js';
import { IP_HEADER_BYTES } from '../ospf/wire/packet.js';

export const PROTOCOL_OSPF = 89;

export interface IpDatagram {
  protocol: number;
  source: number;
  destination: number;
  id: number;
  /** Shorter than it was on the wire if the capture's snapshot length cut it. */
  payload: Uint8Array;
}

interface Reassembly {
  startedMs: number;
  pieces: Map<number, Uint8Array>;
  bytes: number;
  /** Known once the last fragment has come. */
  length: number;
  /** It began with a second copy of a fragment, just after its datagram was joined. */
  echo: boolean;
}

/** Linux's ipfrag_time. */
const REASSEMBLY_TIMEOUT_MS = 30_000;
const MOST_REASSEMBLIES = 512;
const MOST_PIECES = 2048;
const MOST_BYTES = 2 * 0x10000;
const MORE_FRAGMENTS = 0x2000;
const OFFSET = 0x1fff;

function assemble({ pieces, bytes, length }: Reassembly): Uint8Array | null {
  if (bytes < length) return null;
  const whole = new Uint8Array(length);
  let reached = 0;
  for (const [offset, piece] of [...pieces].sort(([a], [b]) => a - b)) {
    if (offset > reached || offset >= length) break;
    whole.set(piece.subarray(0, length - offset), offset);
    reached = Math.max(reached, offset + piece.length);
  }
  return reached >= length ? whole : null;
}

export function isIpv4(bytes: Uint8Array, at: number, end: number): boolean {
  const headerBytes = ipHeaderBytes(bytes, at);
  return ipVersion(bytes, at) === 4 && headerBytes >= IP_HEADER_BYTES && at + headerBytes <= end;
}

/** Reads IPv4 packets and joins their fragments (RFC 791 §3.2), in bounded memory. */
export class Ipv4Reader {
  private readonly reassemblies = new Map<string, Reassembly>();
  private abandoned = 0;
  private lastJoined = '';

  /** Datagrams of which only some fragments came. */
  get incomplete(): number {
    return this.abandoned + [...this.reassemblies.values()].filter(({ echo }) => !echo).length;
  }

  /** For a packet that `isIpv4` has passed. Null while fragments are missing. `channel` keeps links apart. */
  read(atMs: number, channel: string, bytes: Uint8Array, at: number, end: number): IpDatagram | null {
    const start = at + ipHeaderBytes(bytes, at);
    const stop = Math.max(start, Math.min(end, at + ipLength(bytes, at)));
    const datagram = {
      protocol: ipProtocol(bytes, at),
      source: ipSource(bytes, at),
      destination: ipDestination(bytes, at),
      id: ipId(bytes, at),
      payload: bytes.subarray(start, stop),
    };
    const place = ipFragment(bytes, at);
    if ((place & (MORE_FRAGMENTS | OFFSET)) === 0) return datagram;

    const key = `${channel} ${datagram.protocol} ${datagram.source} ${datagram.destination} ${datagram.id}`;
    const reassembly = this.reassemblyFor(key, atMs);
    const offset = (place & OFFSET) * 8;
    if (!(place & MORE_FRAGMENTS)) reassembly.length = offset + datagram.payload.length;
    if (
      !reassembly.pieces.has(offset) &&
      reassembly.pieces.size < MOST_PIECES &&
      reassembly.bytes < MOST_BYTES
    ) {
      reassembly.pieces.set(offset, new Uint8Array(datagram.payload));
      reassembly.bytes += datagram.payload.length;
    }
    const payload = assemble(reassembly);
    if (!payload) return null;
    this.reassemblies.delete(key);
    this.lastJoined = key;
    return { ...datagram, payload };
  }

  private reassemblyFor(key: string, atMs: number): Reassembly {
    for (const [oldest, { startedMs, echo }] of this.reassemblies) {
      if (atMs - startedMs < REASSEMBLY_TIMEOUT_MS && this.reassemblies.size < MOST_REASSEMBLIES) break;
      this.reassemblies.delete(oldest);
      if (!echo) this.abandoned++;
    }
    const reassembly = this.reassemblies.get(key) ?? {
      startedMs: atMs,
      pieces: new Map(),
      bytes: 0,
      length: Infinity,
      echo: key === this.lastJoined,
    };
    this.reassemblies.set(key, reassembly);
    return reassembly;
  }
}
