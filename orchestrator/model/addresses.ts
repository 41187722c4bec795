import { sizeOf } from '../../router-image/ospf/address.js';
import type { Prefix } from '../../router-image/ospf/address.js';

export function isUnicast(address: number): boolean {
  const first = address >>> 24;
  return first !== 0 && first !== 127 && first < 224;
}

/** Whether a scenario can give this subnet to a link or LAN with so many ends. */
export function canBeSubnet({ address, length }: Prefix, ends: number): boolean {
  return length >= 12 && isUnicast(address) && ends <= (length === 31 ? 2 : sizeOf(length) - 2);
}
