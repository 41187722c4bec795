/** IPv4 addresses, router IDs and area IDs are unsigned 32-bit numbers throughout. */

export interface Prefix {
  address: number;
  length: number;
}

/** `count` prefixes of one length, each following the one before. */
export interface PrefixRange extends Prefix {
  count: number;
}

export const ALL_SPF_ROUTERS = 0xe0000005;
export const ALL_D_ROUTERS = 0xe0000006;

export function maskOf(length: number): number {
  return length === 0 ? 0 : (0xffffffff << (32 - length)) >>> 0;
}

export function lengthOf(mask: number): number {
  return Math.clz32(~mask);
}

export function networkOf(address: number, length: number): number {
  return (address & maskOf(length)) >>> 0;
}

export function contains(outer: Prefix, address: number, length = 32): boolean {
  return length >= outer.length && networkOf(address, outer.length) === outer.address;
}

/** How many addresses a prefix holds. */
export function sizeOf(length: number): number {
  return 2 ** 32 - maskOf(length);
}

export function addressAt(range: PrefixRange, index: number): number {
  return range.address + index * sizeOf(range.length);
}

/** One number for each prefix. */
export function prefixKey(address: number, length: number): number {
  return address * 64 + length;
}

export function formatAddress(address: number): string {
  return `${address >>> 24}.${(address >>> 16) & 255}.${(address >>> 8) & 255}.${address & 255}`;
}

export function formatPrefix({ address, length }: Prefix): string {
  return `${formatAddress(address)}/${length}`;
}

/** Null unless the text is a dotted quad. */
export function parseAddress(text: string): number | null {
  const octets = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(text)?.slice(1).map(Number);
  if (!octets || octets.some((octet) => octet > 255)) return null;
  return octets.reduce((address, octet) => address * 256 + octet);
}

/** Null unless the text is `a.b.c.d/n`. Host bits are kept, so that a caller can object to them. */
export function parsePrefix(text: string): Prefix | null {
  const match = /^(.+)\/(\d{1,2})$/.exec(text);
  const address = match && parseAddress(match[1]);
  return match && address !== null && Number(match[2]) <= 32 ? { address, length: Number(match[2]) } : null;
}
