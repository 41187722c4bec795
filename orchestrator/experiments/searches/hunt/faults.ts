/** The faults that a hunt may add, and how to draw one at random. */

import type { Random } from '../../../model/random.js';
import type { FaultType, HuntBounds } from '../../../model/searches.js';
import { formatDuration } from '../../../schema/fields/quantities.js';
import type { RawObject } from '../../../schema/raw.js';
import type { Graph } from '../graph.js';

export interface Fault {
  type: FaultType;
  /** A vertex of the graph. Null, for a refresh, is every router. */
  target: number | null;
  atMs: number;
  /** Of a link: carrier stays. */
  silent: boolean;
  /** Until it is undone, or of a flap the period. Null is for good. */
  lastsMs: number | null;
  /** Routes, or flaps. */
  size: number;
}

const TIME_STEP_MS = 100;
export const SHORTEST_PERIOD_MS = 200;
/** In dead intervals. */
const LONGEST_OUTAGE = 3;

export const pick = <Item>(random: Random, items: readonly Item[]): Item => items[random.below(items.length)];

export const roundTime = (ms: number): number => TIME_STEP_MS * Math.round(ms / TIME_STEP_MS);

/** The time of its last action. */
export function endOf({ type, atMs, lastsMs, size }: Fault): number {
  return atMs + (lastsMs ?? 0) * (type === 'flap' ? size - 0.5 : 1);
}

export class FaultSpace {
  private readonly targets: Record<FaultType, number[]>;
  /** Those of the bounds that have a target. */
  readonly types: FaultType[];
  readonly withinMs: number;

  /** Only the `allowed` vertices may be hit. No fault may act after `latestMs`. */
  constructor(
    readonly graph: Graph,
    readonly bounds: HuntBounds,
    allowed: readonly number[],
    readonly deadMs: number,
    private readonly latestMs: number,
  ) {
    const routers = allowed.filter((vertex) => graph.isRouter(vertex));
    this.targets = {
      'link-down': allowed.filter((vertex) => !graph.isRouter(vertex)),
      'router-down': routers,
      flap: [...allowed],
      'inject-externals': routers,
      refresh: routers,
    };
    this.types = bounds.faults.filter((type) => this.targets[type].length > 0);
    this.withinMs = 1000 * bounds.withinSeconds;
  }

  targetsOf(type: FaultType): readonly number[] {
    return this.types.includes(type) ? this.targets[type] : [];
  }

  /** The fault at its largest, and silent if it may be. */
  harshest(type: FaultType, target: number | null, atMs: number): Fault {
    const { carrier, mostRoutes, mostFlaps } = this.bounds;
    const onLink = target !== null && !this.graph.isRouter(target);
    return {
      type,
      target,
      atMs,
      silent: onLink && (type === 'flap' ? carrier === 'kept' : carrier !== 'lost'),
      lastsMs: type === 'flap' ? Math.max(roundTime(this.deadMs / 2), SHORTEST_PERIOD_MS) : null,
      size: type === 'flap' ? mostFlaps : type === 'inject-externals' ? mostRoutes : 0,
    };
  }

  /** The loss of a link or a router for good. */
  outage(vertex: number, atMs: number): Fault {
    return this.harshest(this.graph.isRouter(vertex) ? 'router-down' : 'link-down', vertex, atMs);
  }

  allows(faults: readonly Fault[]): boolean {
    const fits = (fault: Fault): boolean =>
      (fault.target === null
        ? this.targetsOf(fault.type).length > 0
        : this.targetsOf(fault.type).includes(fault.target)) &&
      fault.atMs >= 0 &&
      fault.atMs <= this.withinMs &&
      endOf(fault) <= this.latestMs;
    return faults.length > 0 && faults.length <= this.bounds.atOnce && faults.every(fits);
  }

  /** From a fifth of a second to a few dead intervals, evenly on a scale of ratios. */
  drawLength(random: Random): number {
    const longestMs = Math.max(LONGEST_OUTAGE * this.deadMs, SHORTEST_PERIOD_MS);
    return roundTime(SHORTEST_PERIOD_MS * (longestMs / SHORTEST_PERIOD_MS) ** random.fraction());
  }

  /** Every type, target, size and time that the bounds allow is as likely as any other. */
  draw(random: Random): Fault {
    const type = pick(random, this.types);
    const target = type === 'refresh' && random.below(2) === 0 ? null : pick(random, this.targets[type]);
    const fault = this.harshest(
      type,
      target,
      TIME_STEP_MS * random.below(Math.floor(this.withinMs / TIME_STEP_MS) + 1),
    );
    const isFree = this.bounds.carrier === 'both' && target !== null && !this.graph.isRouter(target);
    const isUndone = type === 'flap' || (type !== 'refresh' && random.below(2) === 0);
    return {
      ...fault,
      silent: isFree ? random.below(2) === 0 : fault.silent,
      lastsMs: isUndone ? this.drawLength(random) : null,
      size: fault.size && 1 + random.below(fault.size),
    };
  }

  drawSome(random: Random): Fault[] {
    return Array.from({ length: 1 + random.below(this.bounds.atOnce) }, () => this.draw(random));
  }

  eventOf({ type, target, atMs, silent, lastsMs, size }: Fault): RawObject {
    const { parts } = this.graph;
    const names = (target === null ? this.targets[type] : [target]).map((vertex) => parts[vertex].name);
    const isAll = target === null && names.length === this.graph.routers;
    return {
      at: formatDuration(atMs),
      type,
      [target === null || this.graph.isRouter(target) ? 'routers' : 'links']: isAll ? 'all' : names,
      ...(silent && { silent }),
      ...(type === 'inject-externals' && { count: size }),
      ...(type === 'refresh' && { window: '0s' }),
      ...(type === 'flap' && { times: size }),
      ...(lastsMs !== null && { [type === 'flap' ? 'period' : 'for']: formatDuration(lastsMs) }),
    };
  }
}
