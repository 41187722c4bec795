/** What a router can tell of an adjacency at the moment that it leaves Full. It is plain data. */

/** What the far end did brought these about, so the router's own queues say nothing of them. */
export const FOLLOWING_CAUSES = ['1-WayReceived', 'SeqNumberMismatch'];

/** LSAs of one type from one router. */
export interface LsaGroup {
  type: number;
  advertisingRouter: number;
  count: number;
}

export interface LsaCount {
  lsas: number;
  /** The largest, in order of size. */
  groups: LsaGroup[];
}

/** Packets in the input queues. The LSAs are those that flooding carries or acknowledges in them. */
export interface Backlog extends LsaCount {
  packets: number;
  updates: number;
  acks: number;
  /** When the last of them arrived. */
  untilMs: number;
  /** The packets of neighbours whose database exchange is under way. */
  exchanges: { interface: number; neighborId: number; packets: number }[];
}

/** What became of a neighbour's Hellos while the inactivity timer ran out. */
export interface Silence {
  fromMs: number;
  untilMs: number;
  /** When each arrived that still waits. One may have come before `fromMs`, or after `untilMs`. */
  waitingMs: number[];
  /** By a full queue. */
  dropped: number;
  /** Arrived, and were either refused, or dropped or left waiting without a sign of which. */
  untraced: number;
  /** Only from outside a daemon: it took them from its socket, so it was not silence that ended the adjacency. */
  read?: number;
}

/** A Hello that arrives later than this comes in a dead heat with the timer, and says nothing of why that ran out. */
export const inTimeUntilMs = (deadAtMs: number, helloIntervalMs: number): number =>
  deadAtMs - helloIntervalMs / 20;

/** The times at which an interface sent no Hello for much longer than its interval. */
export interface HelloGaps {
  intervalMs: number;
  /** Earlier gaps have been forgotten. Null if none has. */
  knownFromMs: number | null;
  gaps: [fromMs: number, untilMs: number][];
}

export interface LossEvidence {
  ownHellos: HelloGaps;
  /** Only where the inactivity timer fired. */
  silence?: Silence;
  /** What lies ahead of the neighbour's last waiting Hello; without one, all that waits. */
  backlog?: Backlog;
  /** Where Hellos arrived in vain and no LSA waits: the LSAs that it installed during the silence. */
  installed?: LsaCount;
  /** Where it has lately sent no Hello for half a dead interval: the LSAs that it installed meanwhile. */
  installedInGap?: LsaCount;
  /** On a line with a rate: the LSAs that the neighbour has yet to acknowledge. */
  unacknowledged?: LsaCount;
}
