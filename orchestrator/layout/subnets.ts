import type { Prefix } from '../../router-image/ospf/address.js';
import type { Layout } from './layout.js';

/** A link's subnet until one is allotted. That waits for the routers' settings, whose addresses it must avoid. */
export const UNALLOTTED: Prefix = { address: 0, length: 0 };

export function allotSubnets({ routers, links, pools }: Layout): void {
  const lists = new Set(routers.flatMap(({ settings }) => [settings.prefixes, settings.externals]));
  for (const list of lists) for (const range of typeof list === 'number' ? [] : list) pools.reserve(range);
  for (const link of links.filter(({ subnet, borrowed }) => subnet === UNALLOTTED && !borrowed)) {
    const lanLength = Math.min(24, 32 - Math.ceil(Math.log2(link.ends.length + 2)));
    const { address, length } =
      link.medium === 'pair' ? pools.pairs.take(30, 1, link.path) : pools.lans.take(lanLength, 1, link.path);
    link.subnet = { address, length };
  }
}
