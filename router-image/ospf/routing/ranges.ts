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
}

export function rangeOf(area: Area, { address, length }: Destination): Range | undefined {
  return area.ranges.find(({ config }) => contains(config, address, length));
}

/** Every destination must then be looked at again, to find the members. */
export function setRanges(core: Core, area: Area, configs: readonly AreaRange[]): void {
  const { destinations } = core.routing;
  for (const range of area.ranges) range.destination.delete(range);
  area.ranges = configs
    .toSorted((a, b) => b.length - a.length)
    .map((config) => new Range(area, config, destinations.at(config.address, config.length)));
  for (const range of area.ranges) range.destination.add(range);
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
