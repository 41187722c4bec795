/** Lines for `ip -batch`. They hold numbers and names that the layout has checked, and no text of a user's. */

import { namespaceArgument } from '../linux/namespace.js';
import type { WiredRouter } from './api.js';
import type { Device, End, Link } from './layout.js';

/** A port carries whatever a router may send, now or after a change of MTU. */
const PORT_MTU = 65_535;
/** A veth would have a queue for each core, each with its entries in sysfs. */
const ONE_QUEUE = 'numtxqueues 1 numrxqueues 1';

const inFabric = ({ name, index }: Device): string =>
  `name ${name} index ${index} mtu ${PORT_MTU} ${ONE_QUEUE}`;
const bridgeLine = (name: string): string =>
  `link add name ${name} up type bridge mcast_snooping 0 forward_delay 0`;

export function linkLines({ coupling, bridgeName, ends, tunnels }: Link, routers: WiredRouter[]): string[] {
  if (ends.length === 0) return [];
  const inRouter = ({ name, device, mac, mtu, router }: End): string =>
    `name ${name} index ${device} address ${mac} mtu ${mtu} ${ONE_QUEUE} netns ${namespaceArgument(routers[router].pid)}`;
  if (coupling === 'direct') return [`link add ${inRouter(ends[0])} type veth peer ${inRouter(ends[1])}`];
  const master = coupling === 'bridge' ? ` master ${bridgeName}` : '';
  const endLines = (end: End): string[] => {
    const port = `${inFabric({ name: end.portName, index: end.port })}${master} up`;
    if (!end.delayHop) return [`link add ${port} type veth peer ${inRouter(end)}`];
    const { entry, exit, bridgeName: hop } = end.delayHop;
    return [
      // It remembers no address, so that a damaged one cannot make it hold frames back.
      `${bridgeLine(hop)} ageing_time 0`,
      `link add ${inFabric(entry)} master ${hop} up type veth peer ${inRouter(end)}`,
      `link add ${port} type veth peer ${inFabric(exit)}`,
      `link set dev ${exit.name} master ${hop} up`,
    ];
  };
  return [
    ...(coupling === 'bridge' ? [bridgeLine(bridgeName)] : []),
    ...ends.flatMap(endLines),
    // Every host of a link has a tunnel to every other, so no frame may pass from one tunnel to the next.
    ...(coupling === 'bridge' ? tunnels : []).flatMap(({ portName }) => [
      `link set dev ${portName}${master}`,
      `link set dev ${portName} type bridge_slave isolated on`,
    ]),
  ];
}
