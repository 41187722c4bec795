import type { ObservationHeader } from '../../telemetry/observation-frame.js';

export interface ObservedPeer {
  router: number;
  /** The process ID of its supervisor. */
  pid: number;
  /** The kernel's index of each of its interfaces. */
  devices: number[];
}

export interface SamplingTimes {
  /** The reading of the machine's clock at which the lab's clock is 0. */
  epochMs: number;
  sampleIntervalMs: number;
}

/** An observation of a router that does not report its own routes. `peer` is that router's index. */
export type PeerObservation = ObservationHeader & { peer: number };

export interface PeerObserverApi {
  /** Answers once no packet of theirs can be missed. */
  observePeers(routers: ObservedPeer[]): void;
  samplePeers(times: SamplingTimes): void;
}
