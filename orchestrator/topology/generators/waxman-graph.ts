/** A connected random graph on a map, in which a link's chance falls off exponentially with its length. */

import type { Position } from '../../format/explicit-topology.js';
import { counted, formatCount } from '../../schema/limits.js';
import type { Random } from '../../model/random.js';
import { refusal, times, type Pair } from '../generator.js';

export interface WaxmanShape {
  routers: number;
  links: number;
  /** The distance at which the chance has fallen to 1/e, as a share of the map's diagonal. */
  reach: number;
  /** Height over width. The width is 1. */
  aspect: number;
  maxNeighbors: number;
  maxLinks: number;
  maxParallel: number;
  hubs: { routers: number; links: number } | null;
}

/** Drawing by rejection stalls as the graph fills up; after this many misses in a row the rest is enumerated. */
const MISSES = 2000;
const MOST_TO_ENUMERATE = 1000;

export class WaxmanGraph {
  readonly positions: Position[];
  readonly pairs: Pair[] = [];
  private readonly degrees: number[];
  private readonly copies: Map<number, number>[];

  constructor(
    private readonly shape: WaxmanShape,
    private readonly random: Random,
  ) {
    this.checkShape();
    this.positions = times(shape.routers, () => ({
      x: random.fraction(),
      y: random.fraction() * shape.aspect,
    }));
    this.degrees = times(shape.routers, () => 0);
    this.copies = times(shape.routers, () => new Map<number, number>());
    // In a random order, so that a router's number says nothing about its place in the tree.
    const order = random.sample(
      times(shape.routers, (index) => index),
      shape.routers,
    );
    for (let place = 1; place < order.length; place++) this.attach(order[place], order, place);
    for (const hub of order.slice(0, shape.hubs?.routers ?? 0)) {
      while (this.degrees[hub] < (shape.hubs?.links ?? 0)) this.attach(hub, order, order.length);
    }
    if (this.pairs.length > shape.links) {
      throw refusal(
        'links',
        `joining all routers and filling the hubs takes ${formatCount(this.pairs.length)} links. Ask for more.`,
      );
    }
    this.fill();
    this.pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }

  distance(a: number, b: number): number {
    const [from, to] = [this.positions[a], this.positions[b]];
    return Math.sqrt((from.x - to.x) ** 2 + (from.y - to.y) ** 2);
  }

  private checkShape(): void {
    const { routers, links, maxNeighbors, maxLinks, maxParallel, hubs } = this.shape;
    const mostEach = Math.min(maxLinks, Math.min(maxNeighbors, routers - 1) * maxParallel);
    const most = Math.floor((routers * mostEach) / 2);
    if (links < routers - 1)
      throw refusal(
        'links',
        `it takes ${formatCount(routers - 1)} links to join ${counted(routers, 'router')}.`,
      );
    if (links > most) {
      throw refusal(
        'links',
        `${counted(routers, 'router')} of at most ${counted(mostEach, 'link')} each can have ${formatCount(most)}. Ask for fewer, or raise "maxParallel" or the other limits.`,
      );
    }
    if (hubs && (hubs.routers > routers || hubs.links > mostEach)) {
      throw refusal(
        'hubs',
        `there are ${counted(routers, 'router')}, of at most ${counted(mostEach, 'link')} each. Ask for less.`,
      );
    }
  }

  private chance(a: number, b: number): number {
    return Math.exp(-this.distance(a, b) / (this.shape.reach * Math.sqrt(1 + this.shape.aspect ** 2)));
  }

  private allows(a: number, b: number): boolean {
    const { maxLinks, maxNeighbors, maxParallel } = this.shape;
    if (a === b || this.degrees[a] >= maxLinks || this.degrees[b] >= maxLinks) return false;
    const existing = this.copies[a].get(b);
    return existing
      ? existing < maxParallel
      : Math.max(this.copies[a].size, this.copies[b].size) < maxNeighbors;
  }

  private join(a: number, b: number): void {
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      this.degrees[from]++;
      this.copies[from].set(to, (this.copies[from].get(to) ?? 0) + 1);
    }
    this.pairs.push(a < b ? [a, b] : [b, a]);
  }

  private tryToJoin(a: number, b: number): boolean {
    const joins = this.allows(a, b) && this.random.fraction() < this.chance(a, b);
    if (joins) this.join(a, b);
    return joins;
  }

  /** How long rejection would take to pick this pair. The first of several is a fair draw among them. */
  private wait(a: number, b: number): number {
    return -Math.log(1 - this.random.fraction()) / this.chance(a, b);
  }

  /** Links the router to one of the first `count` in `order`. */
  private attach(router: number, order: number[], count: number): void {
    if (this.pairs.length > this.shape.links)
      throw refusal('links', 'joining all routers and filling the hubs takes more links than this.');
    for (let miss = 0; miss < MISSES; miss++)
      if (this.tryToJoin(router, order[this.random.below(count)])) return;
    const waits = order
      .slice(0, count)
      .filter((other) => this.allows(router, other))
      .map((other) => ({ other, wait: this.wait(router, other) }));
    if (waits.length === 0)
      throw refusal(null, 'the limits on links and neighbours leave a router nothing to join. Raise them.');
    this.join(router, waits.reduce((first, each) => (each.wait < first.wait ? each : first)).other);
  }

  /** Draws pairs until so many in a row have failed that it is no longer worth it. */
  private drawAmong(routers: number[]): void {
    const draw = (): number => routers[this.random.below(routers.length)];
    for (let misses = 0; misses < MISSES && this.pairs.length < this.shape.links;) {
      misses = this.tryToJoin(draw(), draw()) ? 0 : misses + 1;
    }
  }

  private fill(): void {
    const { routers, links, maxLinks, maxNeighbors, maxParallel } = this.shape;
    let open = times(routers, (index) => index);
    do {
      this.drawAmong(open);
      open = open.filter(
        (router) => this.degrees[router] < maxLinks && this.copies[router].size < maxNeighbors,
      );
    } while (this.pairs.length < links && open.length > MOST_TO_ENUMERATE);
    for (let round = 0; round < maxParallel && this.pairs.length < links; round++) {
      const rest: { a: number; b: number; wait: number }[] = [];
      const enter = (a: number, b: number): unknown =>
        a < b && this.allows(a, b) && rest.push({ a, b, wait: this.wait(a, b) });
      this.copies.forEach((neighbors, a) => neighbors.forEach((_, b) => enter(a, b)));
      for (const a of round === 0 ? open : []) for (const b of open) if (!this.copies[a].has(b)) enter(a, b);
      for (const { a, b } of rest.sort((one, other) => one.wait - other.wait)) {
        if (this.pairs.length < links && this.allows(a, b)) this.join(a, b);
      }
    }
    if (this.pairs.length < links) {
      throw refusal(
        'links',
        `only ${formatCount(this.pairs.length)} links found room within the limits. Ask for fewer, or raise the limits.`,
      );
    }
  }
}
