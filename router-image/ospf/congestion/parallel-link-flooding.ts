/** `parallelLinkFlooding`: the draft's §3. Of the Full point-to-point links to one router, the first takes the floods. */

import type { Neighbor } from '../adjacency/neighbor.js';
import { FULL } from '../adjacency/states.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { isOpaque } from '../wire/lsa.js';

function takesPart({ iface }: Neighbor): boolean {
  return iface.settings.parallelLinkFlooding && !iface.isShared && !iface.virtual;
}

/** A neighbour has become Full or ceased to be. What it leaves unacknowledged passes to the link that takes over. */
export function reviewParallelLinks(changed: Neighbor): void {
  const links = changed.iface.area.interfaces
    .flatMap(({ isShared, neighbors }) => (isShared ? [] : neighbors))
    .filter(({ id, state }) => id === changed.id && state === FULL);
  const first = links.find(takesPart);
  changed.isSpare = false;
  for (const link of links) link.isSpare = link !== first && takesPart(link);
  if (changed.state === FULL || !first) return;
  for (const lsa of changed.retransmissions.lsas()) {
    const isWanted = !lsa.store.link && (!isOpaque(lsa.type) || first.exchange.takesOpaque);
    if (isWanted && first.retransmissions.add(lsa)) first.outlet.flood(lsa);
  }
}

export function isCoveredByParallelLink(
  core: Core,
  neighbor: Neighbor,
  lsa: Lsa,
  from: Neighbor | null,
): boolean {
  if (!takesPart(neighbor) || lsa.store.link || neighbor.state !== FULL) return false;
  if (!neighbor.isSpare && from?.id !== neighbor.id) return false;
  core.count('parallelLinkFlooding:spared');
  return true;
}
