import type { CaptureNotice, FabricApi } from '../fabric/api.js';
import type { PeerObservation } from '../peers/observer/api.js';

export type FabricNotice = CaptureNotice | PeerObservation;

/** One host's end of a VXLAN tunnel, which carries one link between two hosts. */
export interface TunnelEnd {
  /** The same at both ends, and different for each tunnel of a run. */
  tunnel: number;
  vni: number;
  peer: string;
}

export interface Underlay {
  address: string;
  port: number;
}

export interface Probe {
  tunnel: number;
  /** After the Ethernet header, as an MTU counts them. */
  bytes: number;
}

export interface HeardProbe extends Probe {
  /** The kernel's stamp on this host's clock, less the time of sending on the other's. */
  apparentDelayMs: number;
}

export interface TunnelCount {
  tunnel: number;
  sent: number;
  received: number;
}

/** The fabric of one host among several. Tunnels are created and probed before it wires the routers. */
export interface SwarmFabricApi extends FabricApi {
  /** Added to the machine's clock, this gives the host's time since 1970. */
  wallOffsetMs(): number;
  createTunnels(underlay: Underlay, ends: TunnelEnd[]): Promise<void>;
  sendProbes(probes: Probe[]): void;
  /** Those that have arrived since the last call. */
  heardProbes(): HeardProbe[];
  tunnelCounts(): TunnelCount[];
}
