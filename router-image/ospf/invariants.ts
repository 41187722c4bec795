/** Checks of the hand-made rings and tickets. They walk the whole database, so a host calls them only to test. */

import { formatAddress } from './address.js';
import type { Lsa } from './database/store.js';
import type { Instance } from './instance.js';

/** Throws if the retransmission lists and the LSAs' tickets disagree. */
export function checkInvariants({ interfaces, database }: Instance): void {
  const listed = new Map<Lsa, number>();
  for (const neighbor of interfaces.all.flatMap(({ neighbors }) => neighbors)) {
    const lsas = neighbor.unacknowledged();
    const fault = neighbor.retransmissions.fault(lsas);
    if (fault)
      throw new Error(`The retransmission list of ${formatAddress(neighbor.id)} is unsound: ${fault}`);
    for (const lsa of lsas) listed.set(lsa, (listed.get(lsa) ?? 0) + 1);
  }
  for (const lsa of new Set([...database.all(), ...listed.keys()])) {
    const lists = listed.get(lsa) ?? 0;
    const tickets = lsa.tickets?.filter((ticket) => ticket !== undefined).length ?? 0;
    if (lists === lsa.waitingCount && lists === tickets && !lsa.isRemoved) continue;
    throw new Error(
      `LSA ${lsa.type} ${formatAddress(lsa.id)} is on ${lists} lists, with ${tickets} tickets and a count of ${lsa.waitingCount}`,
    );
  }
}
