/** Why adjacencies fell: the shape of losses.json. */

export const LOSS_CAUSES = [
  'hellos-queued',
  'hellos-dropped',
  'hellos-unsent',
  'hellos-lost',
  'bfd',
  'exchange-failed',
  'shed',
  'unknown',
] as const;
export type LossCause = (typeof LOSS_CAUSES)[number];

/** Only the first so many losses of a run are kept one by one. All are counted. */
export const MOST_LOSSES_KEPT = 1000;

/**
 * What ties a loss to an event: LSAs of its making were the most of what waited, or of what filled the line; it changed
 * that link or router; it set off the losses that fed this one; or no other event had begun.
 */
export type EventBasis = 'lsas' | 'link' | 'router' | 'losses' | 'only-event';

export interface Remedy {
  /** For `--set`. Null where no setting helps. */
  set: string | null;
  why: string;
}

/** One adjacency that `adjacencyLosses` counts. */
export interface ExplainedLoss {
  /** From 1, in order of time. */
  number: number;
  seconds: number;
  /** Null for a virtual link. */
  link: string | null;
  /** The router that gave the adjacency up, and the other. */
  router: string;
  neighbor: string;
  cause: LossCause;
  evidence: string;
  /** Indexes the result's `events`. */
  setOffBy: { event: number; basis: EventBasis } | null;
  /** The earlier losses whose LSAs or database exchanges were among the work that waited, and their share of it. */
  fedBy: number[];
  fedShare: number;
}

export interface CauseTotal {
  cause: LossCause;
  losses: number;
  /** For the first loss of this cause, without what its routers had on already. */
  remedies: Remedy[];
}

export interface Explanation {
  version: 1;
  total: number;
  /** The commonest first. */
  causes: CauseTotal[];
  /** The events that set losses off, the one with the most first. */
  events: { event: number; losses: number }[];
  /** How many were fed by earlier ones. */
  fed: number;
  losses: ExplainedLoss[];
  /** It was made from the log of a run that has no losses.json. */
  lacksEvidence?: true;
}
