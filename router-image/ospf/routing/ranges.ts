import { contains } from '../address.js';
import type { Area } from '../area.js';
import type { AreaRange } from '../config.js';
import type { Core } from '../core.js';
import { INTERNAL } from './destinations.js';
import type { Destination } from './destinations.js';
import { INTRA_AREA } from './path.js';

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

export function rangeOf(area: Area, { address, length }: Destination): Range | undefined {
  return area.ranges.find(({ config }) => contains(config, address, length));
}

/** Every destination must then be looked at again, to find any new members. */
export function setRanges(core: Core, area: Area, configs: readonly AreaRange[]): void {
  const { destinations } = core.routing;
  const members = area.ranges.flatMap((range) => [...range.members]);
  for (const range of area.ranges) range.destination.delete(range);
  area.ranges = configs
    .toSorted((a, b) => b.length - a.length)
    .map((config) => new Range(area, config, destinations.at(config.address, config.length)));
  for (const range of area.ranges) range.destination.add(range);
  // A range that stays must not lose its summary and its discard route in the meantime.
  for (const member of members) rangeOf(area, member)?.members.add(member);
}

export function reviewMembership(core: Core, destination: Destination, pathChanged: boolean): void {
  const { path } = destination;
  for (const area of core.areas.values()) {
    const range = area.ranges.length > 0 && rangeOf(area, destination);
    if (!range) continue;
    const isMember = path?.rank === INTRA_AREA && path.areas.includes(area);
    const wasMember = range.members.has(destination);
    if (isMember) range.members.add(destination);
    else range.members.delete(destination);
    if (isMember !== wasMember || (isMember && pathChanged))
      core.routing.destinations.mark(range.destination, INTERNAL);
  }
}
