import type { ObservationHeader } from '../../telemetry/observation-frame.js';

export interface WatchedRouter {
  router: number;
  /** Of its supervisor. */
  pid: number;
  /** The kernel's index of each of its interfaces. */
  devices: number[];
}

export interface WatchTimes {
  /** The reading of the machine's clock at which the lab's clock is 0. */
  epochMs: number;
  sampleIntervalMs: number;
}

/** An observation of a router that cannot make its own. */
export type WatchNotice = ObservationHeader & { watched: number };

export interface WatcherApi {
  watch(routers: WatchedRouter[], times: WatchTimes): void;
}
