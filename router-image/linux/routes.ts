import { ERRNO } from './libc.js';
import {
  forEachAttribute,
  Netlink,
  NETLINK_HEADER_BYTES,
  NLM_F_CREATE,
  NLM_F_REQUEST,
  NLMSG_ERROR,
} from './netlink.js';
import { AF_INET } from './socket.js';

export const RTM_NEWROUTE = 24;
export const RTM_DELROUTE = 25;
/** Protocol numbers up to this one are the kernel's own and those of routes added by hand. */
export const RTPROT_STATIC = 4;
export const RTPROT_OSPF = 188;

const RTM_GETROUTE = 26;
const NLM_F_REPLACE = 0x100;
const RT_TABLE_MAIN = 254;
const RT_SCOPE_NOWHERE = 255;
const RTN_UNICAST = 1;
const RTN_BLACKHOLE = 6;
const RTA = { DST: 1, OIF: 4, GATEWAY: 5, PRIORITY: 6, MULTIPATH: 9 };
const RTNH_F_ONLINK = 4;
const RTMSG_BYTES = 12;
/** Behind the kernel's own routes to attached subnets, which must never be replaced. */
const METRIC = 20;
const BATCH_BYTES = 64 * 1024;

export interface Gateway {
  /** The kernel's index of the interface. */
  device: number;
  address: number;
  /** It is on that link, though in none of the interface's subnets. */
  onLink?: boolean;
}

export interface TableEntry {
  address: number;
  length: number;
  protocol: number;
  /** None for a blackhole. */
  gateways: Gateway[];
}

/** Null unless the message describes a unicast or blackhole route of the main table. */
export function readRoute(body: Buffer): TableEntry | null {
  if (body[0] !== AF_INET || body[4] !== RT_TABLE_MAIN) return null;
  if (body[7] !== RTN_UNICAST && body[7] !== RTN_BLACKHOLE) return null;
  const only: Gateway = { device: 0, address: 0 };
  const entry: TableEntry = { address: 0, length: body[1], protocol: body[5], gateways: [] };
  forEachAttribute(body, RTMSG_BYTES, body.length, (type, start, end) => {
    if (type === RTA.DST) entry.address = body.readUInt32BE(start);
    else if (type === RTA.OIF) only.device = body.readInt32LE(start);
    else if (type === RTA.GATEWAY) only.address = body.readUInt32BE(start);
    else if (type === RTA.MULTIPATH) {
      for (let at = start; at < end; at += body.readUInt16LE(at)) {
        const gateway: Gateway = { device: body.readInt32LE(at + 4), address: 0 };
        forEachAttribute(body, at + 8, at + body.readUInt16LE(at), (inner, value) => {
          if (inner === RTA.GATEWAY) gateway.address = body.readUInt32BE(value);
        });
        entry.gateways.push(gateway);
      }
    }
  });
  if (body[7] === RTN_BLACKHOLE) entry.gateways = [];
  else if (entry.gateways.length === 0) entry.gateways.push(only);
  return entry;
}

export function forEachRoute(each: (entry: TableEntry) => void): void {
  Netlink.dump(RTM_GETROUTE, AF_INET, RTMSG_BYTES, (_, body) => {
    const entry = readRoute(body);
    if (entry) each(entry);
  });
}

/** A whole netlink request but for its prefix, as 32-bit words. Many prefixes share one. */
export type RouteTemplate = Int32Array;

const halves = (low: number, high: number): number => low | (high << 16);
const bigEndian = (address: number): number =>
  (address << 24) | ((address & 0xff00) << 8) | ((address >>> 8) & 0xff00) | (address >>> 24);
const FAMILY_WORD = 4;
const DESTINATION_WORD = 8;

function template(
  type: number,
  flags: number,
  scope: number,
  attributes: number[],
  { protocol = RTPROT_OSPF, kind = RTN_UNICAST, metric = METRIC, hopFlags = 0 } = {},
): RouteTemplate {
  const words = Int32Array.from([
    ...[0, halves(type, NLM_F_REQUEST | flags), 0, 0],
    ...[AF_INET, RT_TABLE_MAIN | (protocol << 8) | (scope << 16) | (kind << 24), hopFlags],
    ...[halves(8, RTA.DST), 0, halves(8, RTA.PRIORITY), metric],
    ...attributes,
  ]);
  words[0] = words.byteLength;
  return words;
}

/** Of a route of any kind. */
export function removalOf(protocol: number, metric: number = METRIC): RouteTemplate {
  return template(RTM_DELROUTE, 0, RT_SCOPE_NOWHERE, [], { protocol, kind: 0, metric });
}

export const REMOVAL: RouteTemplate = removalOf(RTPROT_OSPF);

export const DISCARD: RouteTemplate = template(RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE, 0, [], {
  kind: RTN_BLACKHOLE,
});

export function blackholeOf(protocol: number, metric: number): RouteTemplate {
  return template(RTM_NEWROUTE, NLM_F_CREATE, 0, [], { protocol, kind: RTN_BLACKHOLE, metric });
}

export function through(gateways: Gateway[]): RouteTemplate {
  const via = ({ address }: Gateway): number[] => [halves(8, RTA.GATEWAY), bigEndian(address)];
  const flagsOf = ({ onLink }: Gateway): number => (onLink ? RTNH_F_ONLINK : 0);
  const attributes =
    gateways.length === 1
      ? [halves(8, RTA.OIF), gateways[0].device, ...via(gateways[0])]
      : [
          halves(4 + 16 * gateways.length, RTA.MULTIPATH),
          ...gateways.flatMap((gateway) => [halves(16, flagsOf(gateway)), gateway.device, ...via(gateway)]),
        ];
  const hopFlags = gateways.length === 1 ? flagsOf(gateways[0]) : 0;
  return template(RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE, 0, attributes, { hopFlags });
}

/** Writes routes in batches, and asks for no acknowledgement: the kernel answers only what it refuses. */
export class RouteWriter {
  private readonly socket = new Netlink();
  private readonly batch = new Int32Array(BATCH_BYTES / 4);
  private used = 0;
  /** Readable when the kernel has refused something. */
  readonly fd = this.socket.fd;

  write(address: number, length: number, words: RouteTemplate): void {
    if (this.used + words.length > this.batch.length) this.flush();
    const { batch, used } = this;
    for (let i = 0; i < words.length; i++) batch[used + i] = words[i];
    batch[used + FAMILY_WORD] = AF_INET | (length << 8);
    batch[used + DESTINATION_WORD] = bigEndian(address);
    this.used += words.length;
  }

  flush(): void {
    if (this.used > 0) this.socket.send(this.batch, this.used * 4);
    this.used = 0;
  }

  /** The errno of each refusal since the last call. To remove a route that is not there is no fault. */
  refusals(): number[] {
    const codes: number[] = [];
    this.socket.drain((type, body) => {
      if (type !== NLMSG_ERROR || body.length < 4 + NETLINK_HEADER_BYTES) return;
      const code = -body.readInt32LE(0);
      if (code !== ERRNO.ESRCH) codes.push(code);
    });
    return codes;
  }
}
