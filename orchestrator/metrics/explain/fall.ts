import type { RouterEvent } from '../../../router-image/ospf/host.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import type { Impairment } from '../../model/plan.js';

export type NeighborEvent = Extract<RouterEvent, { type: 'neighbor' }>;

/** One end of an adjacency, as it was when the adjacency fell. */
export interface End {
  router: number;
  name: string;
  /** Null on a virtual link. */
  interface: number | null;
  isPeer: boolean;
  settings: OspfSettings;
  /** Of what it sends. Null on a virtual link. */
  impairment: Impairment | null;
  /** Its report of leaving Full, once that has come. */
  report: NeighborEvent | null;
}

/** A lost adjacency, with what each end says of it. */
export interface Fall {
  number: number;
  atMs: number;
  /** Null for a virtual link. */
  link: number | null;
  /** The end that gave it up. */
  near: End & { report: NeighborEvent };
  far: End;
}
