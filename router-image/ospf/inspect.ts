/** A router's state as rows for people. */

import { formatAddress, formatPrefix } from './address.js';
import type { BfdClient } from './bfd/client.js';
import type { Database } from './database/database.js';
import { isDiscard } from './host.js';
import type { TablesContext } from './routing/tables.js';

export interface InspectContext extends TablesContext {
  readonly bfd: Pick<BfdClient, 'stateOf'>;
  readonly database: Pick<Database, 'all'>;
}

export type Topic = 'neighbors' | 'database' | 'routes' | 'interfaces';
export type Row = Record<string, string | number>;

const hex = (value: number, digits: number): string =>
  `0x${(value >>> 0).toString(16).padStart(digits, '0')}`;

const TOPICS: Record<Topic, (context: InspectContext, nowMs: number) => Row[]> = {
  neighbors: ({ interfaces, bfd }) =>
    interfaces.all.flatMap(({ neighbors, config }) =>
      neighbors.map((neighbor) => ({
        routerId: formatAddress(neighbor.id),
        state: neighbor.state,
        address: formatAddress(neighbor.address),
        interface: config.name,
        priority: neighbor.priority,
        unacknowledged: neighbor.retransmissions.size,
        requested: neighbor.requests.size,
        ...(interfaces.all.some(({ settings }) => settings.bfd) && { bfd: bfd.stateOf(neighbor) ?? 'off' }),
      })),
    ),
  interfaces: ({ interfaces }) =>
    interfaces.all.map((iface) => ({
      interface: iface.config.name,
      address: formatPrefix({ address: iface.address, length: iface.config.prefixLength }),
      area: formatAddress(iface.area.id),
      type: iface.virtual ? 'virtual' : iface.linkType.isNumbered ? iface.type : 'unnumbered',
      state: iface.state,
      cost: iface.cost,
      designated: formatAddress(iface.designated),
      backup: formatAddress(iface.backup),
      neighbors: iface.neighbors.length,
    })),
  database: ({ database, interfaces }, nowMs) =>
    Array.from(database.all(), (lsa) => ({
      scope: lsa.store.link
        ? interfaces.all[lsa.store.link.index].config.name
        : lsa.store.area
          ? formatAddress(lsa.store.area.id)
          : 'AS',
      type: lsa.type,
      id: formatAddress(lsa.id),
      advertisingRouter: formatAddress(lsa.advertisingRouter),
      sequence: hex(lsa.sequence, 8),
      age: lsa.age(Math.max(nowMs, lsa.installedAtMs)),
      checksum: hex(lsa.checksum, 4),
    })),
  routes: ({ tables, interfaces }) =>
    [...tables.destinations.routes()]
      .sort((a, b) => a.address - b.address || a.length - b.length)
      .map((destination) => {
        const { route } = destination.path;
        const { type, cost, type2Cost, nextHops } = route;
        const via = nextHops.map(
          (hop) =>
            `${hop.address ? formatAddress(hop.address) : 'attached'} ${interfaces.all[hop.interface].config.name}`,
        );
        return {
          prefix: formatPrefix(destination),
          type,
          cost,
          type2Cost,
          via: isDiscard(route) ? 'discard' : via.join(', '),
        };
      }),
};

export function inspect(context: InspectContext, nowMs: number, topic: Topic): Row[] {
  return TOPICS[topic](context, nowMs);
}
