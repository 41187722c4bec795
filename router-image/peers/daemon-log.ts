/** What a daemon's log says, in terms that are the same for every daemon. */

import type { NeighborState } from '../ospf/host.js';

export interface NeighborNews {
  type: 'neighbor';
  /** The daemon's name for it. One that the router does not have is a virtual link. */
  interfaceName: string;
  neighborId: number;
  /** Where the daemon gives it. */
  address?: number;
  to: NeighborState;
  /** The event of RFC 2328 §10.2, or `BfdDown`. */
  cause: string;
}

export type DaemonNews =
  | NeighborNews
  | { type: 'renamed'; interfaceName: string; neighborId: number; newId: number }
  /** It has dropped every neighbour, with no line for each. */
  | { type: 'reset' }
  | { type: 'spf' };

/** Reads the lines of one life of a daemon, in order. */
export interface LogReader {
  /** Global. It finds something in every line that `read` needs, so that the others cost next to nothing. */
  readonly keywords: RegExp;
  read(line: string): DaemonNews | null;
}

/** For a daemon whose log does not tell of SPF runs. */
export interface SpfCount {
  /** The runs that have come to light since the last call. */
  take(nowMs: number): number;
  close(): void;
}
