/** What a run gives on request: the shapes of router-series.csv and lsa-trace.csv. */

export const ROUTER_SERIES_COLUMNS = [
  'seconds',
  'router',
  'up',
  'neighborsFull',
  'queuedPackets',
  'queueDepth',
  'unacknowledged',
  'lsas',
  'routes',
  'adjacencyLosses',
  'retransmissions',
  'packetsSent',
  'packetsDropped',
  'lsasOriginated',
  'lsasReceived',
  'spfRuns',
  'routeChanges',
  'cpuSeconds',
] as const;

/** One router at one row of the timeline. Null is what its kind does not report. */
export type RouterRow = Record<Exclude<(typeof ROUTER_SERIES_COLUMNS)[number], 'router'>, number | null> & {
  router: string;
};

/** What one router did with one instance of the traced LSA. */
export interface TraceRow {
  seconds: number;
  router: string;
  action: 'originated' | 'refreshed' | 'installed' | 'duplicate' | 'discarded' | 'aged' | 'removed';
  /** In hexadecimal, as routers list it. */
  sequence: string;
  flushed: boolean;
  /** The neighbour and link that a copy came by, and how long it took from its arrival until it was dealt with. */
  from: string | null;
  link: string | null;
  waitedSeconds: number | null;
  /** Since the instance was originated, and the links that the copy had crossed. */
  delaySeconds: number | null;
  hops: number | null;
}

export const TRACE_COLUMNS = [
  'seconds',
  'router',
  'action',
  'sequence',
  'flushed',
  'from',
  'link',
  'waitedSeconds',
  'delaySeconds',
  'hops',
] as const satisfies readonly (keyof TraceRow)[];
