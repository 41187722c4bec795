/** What the orchestrator asks of the fabric, which wires the routers of one host. */

import type { ListenerConfig } from '../listener/config.js';
import type { HeardRecord } from '../listener/record.js';
import type { NextHop } from '../ospf/host.js';
import type { Listing } from '../peers/listing.js';
import type { SamplingTimes } from '../peers/observer/api.js';

/** What happens to the packets that one end sends. Probabilities run from 0 to 1. */
export interface Impairment {
  delayMs: number;
  /** The delay varies uniformly by this much either way, but is never negative. Packets may overtake. */
  jitterMs: number;
  loss: number;
  duplicate: number;
  /** A reordered packet skips the delay, but not the queue of a link that has a rate. */
  reorder: number;
  /** One bit is flipped. */
  corrupt: number;
  bitsPerSecond: number | null;
  /** A silent failure: every packet vanishes, and carrier stays. */
  blocked: boolean;
}

/** The kernel caps netem's own figure at 2³¹ − 1 ns, and its table of delays reaches four times as far. */
export const NETEM_MOST_JITTER_MS = 8589;

export interface Shaping extends Impairment {
  /** Packets with this TOS byte go ahead of the others in the queue of a link that has a rate. */
  firstTos: number | null;
}

export interface WiredRouter {
  /** Of a process in its network namespace. */
  pid: number;
  loopback: number;
  /** It offloads BFD from the start. */
  hasLineCard?: boolean;
}

export interface WiredEnd {
  router: number;
  interface: number;
  name: string;
  address: number;
  prefixLength: number;
  /** The far end of an unnumbered link, for a daemon that must find it in the kernel. */
  peerAddress?: number;
  mtu: number;
  shaping: Shaping;
  /** It may have a rate, and a delay that is not the same for all packets. The queue must then come first. */
  delaysAfterQueue: boolean;
}

/** A device that is in the fabric's namespace already, and leads to a link's ends on one other host. */
export interface WiredTunnel {
  id: number;
  addresses: number[];
}

export interface WiredLink {
  /** The ends on this host, which may be none. */
  ends: WiredEnd[];
  tunnels?: WiredTunnel[];
  lan: boolean;
  /** What may be done to it later decides how it is built. */
  mayLoseCarrier: boolean;
  mayBeImpaired: boolean;
  /** It will have more jitter than netem can give. */
  needsRelay: boolean;
}

export interface WiredMonitor {
  link: number;
  listener: ListenerConfig;
}

export interface Wiring {
  routers: WiredRouter[];
  links: WiredLink[];
  capture: boolean;
  monitors: WiredMonitor[];
  /** Null takes netem where the kernel has it. */
  impairWith: 'netem' | 'relay' | null;
}

export type FabricChange =
  | { type: 'carrier'; link: number; ends: number[]; up: boolean }
  | { type: 'shape'; link: number; end: number; shaping: Shaping }
  | { type: 'mtu'; link: number; end: number; mtu: number }
  | { type: 'loopback'; router: number; address: number }
  /** It begins to offload BFD. */
  | { type: 'line-card'; router: number };

export interface LinkTotals {
  linkQueueDrops: number;
  hostDrops: number;
  relayedPackets: number;
  relayLatePackets: number;
  relayWorstLateMs: number;
}

export interface FabricTotals extends LinkTotals {
  hostBusySeconds: number;
  hostTotalSeconds: number;
}

export interface HostFacts {
  kernel: string;
  cores: number;
  netem: boolean;
}

/** A row is an address, a length and an index into `nextHops`. */
export interface KernelRoutes {
  rows: number[];
  nextHops: NextHop[][];
}

/** The body of this frame is a run of records: a link, a length, a time in ms since 1970, and the frame. */
export interface CaptureNotice {
  captured: true;
  /** What the monitors have passed on meanwhile, on the machine's clock. */
  heard: HeardRecord[];
}

export const CAPTURE_RECORD = { link: 0, length: 4, atMs: 8, frame: 16 } as const;

export interface FabricApi {
  facts(): Promise<HostFacts>;
  /** The machine's clock. */
  clock(): number;
  /** Says how links are impaired, if any may be. */
  wire(wiring: Wiring): Promise<'netem' | 'relay' | 'none'>;
  /** Makes the changes, and gives the machine's time of each. */
  change(changes: FabricChange[]): Promise<number[]>;
  totals(): Promise<FabricTotals>;
  routes(router: number): KernelRoutes;
  /** Asks a peer's daemon, which `daemon` names. Null if it does not answer. */
  listing(router: number, daemon: string): Promise<Listing | null>;
  /** Answers once the taps on these routers are open. */
  observePeers(routers: number[]): Promise<void>;
  /** From now on, sends a `PeerObservation` for each of them for every sample interval. */
  samplePeers(times: SamplingTimes): void;
  /** The share of a core that the kernel allows a container, or null if it sets no limit. */
  cpuLimitOf(router: number): number | null;
  /** Writes a quota in the container's cgroup, for an engine that cannot set it exactly. */
  setCpuQuota(router: number, quotaUs: number, periodUs: number): void;
  /** Answers once all that has been captured so far has been sent. */
  flushCapture(): Promise<void>;
}

/** False if the packets go untouched, or are merely blocked, which any kernel can do. */
export function impairs(shaping: Omit<Shaping, 'firstTos'>): boolean {
  const { delayMs, jitterMs, loss, duplicate, reorder, corrupt, bitsPerSecond } = shaping;
  return bitsPerSecond !== null || delayMs + jitterMs + loss + duplicate + reorder + corrupt > 0;
}
