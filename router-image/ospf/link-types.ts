/** All that differs by the type of a link. */

import type { InterfaceConfig, InterfaceType } from './config.js';

export interface LinkType {
  /** RFC 2328 §9.4. Updates are then multicast, and the router-LSA lists the network in place of each neighbour. */
  readonly electsDr: boolean;
  /** It may have several neighbours. They are known by address, are sent unicasts, and must have its mask (§10.5). */
  readonly isShared: boolean;
  /**
   * It has a subnet. Without one, Hellos have no mask (§9.5), the router-LSA gives the interface's index in place of
   * its address (§12.4.1), and the kernel must be told that a gateway is on the link.
   */
  readonly isNumbered: boolean;
  /** What the router-LSA lists as a stub: beside the neighbours, or until there is a DR to be adjacent to. */
  readonly stub: 'subnet' | 'address' | null;
}

const LINK_TYPES: Record<InterfaceType | 'unnumbered', LinkType> = {
  'point-to-point': { electsDr: false, isShared: false, isNumbered: true, stub: 'subnet' },
  unnumbered: { electsDr: false, isShared: false, isNumbered: false, stub: null },
  broadcast: { electsDr: true, isShared: true, isNumbered: true, stub: 'subnet' },
  'point-to-multipoint': { electsDr: false, isShared: true, isNumbered: true, stub: 'address' },
};

export function linkTypeOf({ type, unnumbered }: Pick<InterfaceConfig, 'type' | 'unnumbered'>): LinkType {
  return LINK_TYPES[unnumbered ? 'unnumbered' : type];
}
