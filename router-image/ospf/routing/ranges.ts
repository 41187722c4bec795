import type { AreaRange } from '../config.js';
import type { Area } from '../database/store.js';
import type { Destination } from './destination.js';

/** An area's address range (RFC 2328 §3.5). It is active while it has members. */
export class Range {
  readonly members = new Set<Destination>();

  constructor(
    readonly area: Area,
    readonly config: AreaRange,
    readonly destination: Destination,
  ) {}

  /** A member that fills the whole range has a route of its own, and leaves nothing to discard. */
  get holdsLongerPrefix(): boolean {
    return this.members.size > Number(this.members.has(this.destination));
  }
}
