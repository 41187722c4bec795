import type { OspfSettings } from '../ospf/settings.js';

/** The listener's own end of a point-to-point link. It takes the area, timers and MTU from the router. */
export interface PartialConfig {
  mode: 'partial';
  routerId: number;
  address: number;
  settings: Pick<OspfSettings, 'authentication'>;
}

/** `silent` hears what is sent to AllSPFRouters, and `tap` all that crosses a link. Neither sends anything. */
export type ListenerConfig = { mode: 'silent' } | { mode: 'tap' } | PartialConfig;

/** What a listener passes on: an update, a Hello that says something new, or only the time and its counts. */
export interface Heard {
  atMs: number;
  source: number;
  destination: number;
  /** The OSPF packet, without its password. Empty if there is none. */
  bytes: Uint8Array;
  /** The update answers the listener's own request, and so was not flooded. */
  requested: boolean;
  /** Hellos, descriptions, requests and acknowledgements heard since the last record and not passed on. */
  withheld: number[];
}

export interface ListenerHost {
  /** Sends a packet to AllSPFRouters, with a TTL of 1. */
  send(bytes: Buffer): void;
  pass(heard: Heard): void;
}
