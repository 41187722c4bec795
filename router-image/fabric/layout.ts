import type { WiredEnd, Wiring } from './api.js';

/**
 * `direct` is one veth pair from router to router. Otherwise each end is a veth pair to a port in the
 * fabric's namespace, and a bridge or the relay joins the ports. Only a port can be taken down so that the
 * router loses carrier and keeps its kernel routes, as it does when a cable is pulled.
 */
export type Coupling = 'direct' | 'bridge' | 'relay';

export interface Device {
  index: number;
  name: string;
}

/**
 * Netem delays a packet before its token bucket sees it, and lets a reordered one pass the bucket altogether.
 * For the queue to come first, the delay needs a device of its own. The router's veth then ends at `entry`,
 * which a bridge joins to `exit`. That has the delay, and is the port's peer.
 */
export interface DelayHop {
  entry: Device;
  exit: Device;
  bridgeName: string;
}

export interface End extends WiredEnd {
  /** The kernel's index of the router's interface, and of the port. */
  device: number;
  port: number;
  portName: string;
  mac: string;
  delayHop: DelayHop | null;
}

export interface TunnelPort {
  port: number;
  portName: string;
  /** The ends that lie beyond it. */
  beyond: Pick<End, 'address' | 'mac'>[];
}

export interface Link {
  coupling: Coupling;
  bridgeName: string;
  ends: End[];
  tunnels: TunnelPort[];
}

/**
 * Indexes are chosen here, and differ between the two ends of every pair: where they are equal, the kernel
 * takes up to a second to report a change of carrier.
 */
const FIRST_DEVICE = 1000;
const FIRST_HOP_DEVICE = 5_000_000;
export const FIRST_BRIDGED_PORT = 10_000_000;
export const FIRST_RELAYED_PORT = 20_000_000;
export const FIRST_TUNNEL_PORT = 30_000_000;

export const tunnelName = (id: number): string => `tunnel${id}`;

/** Locally administered, and made of the IP address, so that a capture is easy to read. */
function macOf(address: number): string {
  return `02:00${address.toString(16).padStart(8, '0').replace(/../g, ':$&')}`;
}

function delayHopOf(number: number): DelayHop {
  return {
    entry: { index: FIRST_HOP_DEVICE + 2 * number, name: `entry${number}` },
    exit: { index: FIRST_HOP_DEVICE + 2 * number + 1, name: `exit${number}` },
    bridgeName: `hop${number}`,
  };
}

export function layOut({ links, capture, monitors }: Wiring, relayed: boolean): Link[] {
  let count = 0;
  return links.map(({ ends, tunnels = [], lan, mayLoseCarrier, mayBeImpaired, needsRelay }, index) => {
    const needsPorts =
      lan ||
      ends.some((end) => end.delaysAfterQueue) ||
      tunnels.length > 0 ||
      mayLoseCarrier ||
      capture ||
      monitors.some(({ link }) => link === index);
    const coupling = needsRelay || (relayed && mayBeImpaired) ? 'relay' : needsPorts ? 'bridge' : 'direct';
    return {
      coupling,
      bridgeName: `bridge${index}`,
      tunnels: tunnels.map(({ id, addresses }) => ({
        port: FIRST_TUNNEL_PORT + id,
        portName: tunnelName(id),
        beyond: addresses.map((address) => ({ address, mac: macOf(address) })),
      })),
      ends: ends.map((end) => {
        if (!/^[a-z][a-z0-9]{1,14}$/.test(end.name)) throw new Error('An interface has an unsafe name');
        const number = count++;
        const port = (coupling === 'relay' ? FIRST_RELAYED_PORT : FIRST_BRIDGED_PORT) + number;
        return {
          ...end,
          device: FIRST_DEVICE + number,
          port,
          portName: `port${number}`,
          mac: macOf(end.address),
          delayHop: coupling === 'bridge' && end.delaysAfterQueue ? delayHopOf(number) : null,
        };
      }),
    };
  });
}
