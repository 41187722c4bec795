/** Lines for `ip -batch`. They hold numbers and names that the layout has checked, and no text of a user's. */

import { namespaceArgument } from '../linux/namespace.js';
import type { WiredRouter } from './api.js';
import type { End, Link } from './layout.js';

/** A port carries whatever a router may send, now or after a change of MTU. */
const PORT_MTU = 65_535;
/** A veth would have a queue for each core, each with its entries in sysfs. */
const ONE_QUEUE = 'numtxqueues 1 numrxqueues 1';

export function linkLines({ joint, bridgeName, ends, tunnels }: Link, routers: WiredRouter[]): string[] {
  if (ends.length === 0) return [];
  const inRouter = ({ name, device, mac, mtu, router }: End): string =>
    `name ${name} index ${device} address ${mac} mtu ${mtu} ${ONE_QUEUE} netns ${namespaceArgument(routers[router].pid)}`;
  if (joint === 'direct') return [`link add ${inRouter(ends[0])} type veth peer ${inRouter(ends[1])}`];
  const master = joint === 'bridge' ? ` master ${bridgeName}` : '';
  return [
    ...(joint === 'bridge'
      ? [`link add name ${bridgeName} up type bridge mcast_snooping 0 forward_delay 0`]
      : []),
    ...ends.map(
      (end) =>
        `link add name ${end.portName} index ${end.port} mtu ${PORT_MTU} ${ONE_QUEUE}${master} up ` +
        `type veth peer ${inRouter(end)}`,
    ),
    // Every host of a link has a tunnel to every other, so no frame may pass from one tunnel to the next.
    ...(joint === 'bridge' ? tunnels : []).flatMap(({ portName }) => [
      `link set dev ${portName}${master}`,
      `link set dev ${portName} type bridge_slave isolated on`,
    ]),
  ];
}
