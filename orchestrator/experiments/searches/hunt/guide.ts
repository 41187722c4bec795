/** Chooses what a hunt tries next, from the graph and from how near earlier runs came to failing. */

import { isAboutPaths } from '../../../model/harm.js';
import type { Plan } from '../../../model/plan.js';
import type { Random } from '../../../model/random.js';
import type { FaultType, NearMiss } from '../../../model/searches.js';
import type { Strain } from '../../series/job.js';
import { cutsOf } from './cuts.js';
import { pick, roundTime } from './faults.js';
import type { Fault, FaultSpace } from './faults.js';
import { unusualAmong } from './unusual.js';

/** A run that passed. */
export interface Lesson {
  faults: Fault[];
  margins: Pick<NearMiss, 'expectation' | 'silence' | 'queue'>;
  strain: Pick<Strain, 'silence' | 'queue'>;
}

type Source = 'cuts' | 'busy' | 'load' | 'unusual' | 'nearMiss' | 'random';

/** The sources take turns, so that none that is on the wrong track uses up the budget. */
const TURNS: Record<'paths' | 'overload' | 'both', Source[]> = {
  paths: [
    'cuts',
    'busy',
    'unusual',
    'cuts',
    'nearMiss',
    'load',
    'unusual',
    'nearMiss',
    'cuts',
    'busy',
    'nearMiss',
    'random',
  ],
  overload: [
    'load',
    'unusual',
    'load',
    'nearMiss',
    'busy',
    'unusual',
    'load',
    'nearMiss',
    'cuts',
    'nearMiss',
    'nearMiss',
    'random',
  ],
  both: [
    'cuts',
    'load',
    'unusual',
    'busy',
    'nearMiss',
    'load',
    'unusual',
    'nearMiss',
    'cuts',
    'load',
    'nearMiss',
    'random',
  ],
};
/** Each place further down a ranking is chosen this much less often. */
const FALL_OFF = 0.6;
const MOST_MOMENTS = 20;

/** One from each in turn, until all have ended. */
function* inTurn<Item>(...lists: Iterable<Item>[]): Generator<Item> {
  for (let left = lists.map((list) => list[Symbol.iterator]()); left.length > 0;) {
    const steps = left.map((each) => each.next());
    left = left.filter((_, index) => !steps[index].done);
    for (const step of steps) if (!step.done) yield step.value;
  }
}

export class Guide {
  private readonly lessons: Lesson[] = [];
  private readonly turns: Source[];
  private turn = 0;
  private readonly lists: Partial<Record<Source, Iterator<Fault[]>>>;
  /** Vertices, those on the most shortest paths first. */
  private readonly busiest: number[];
  /** When the scenario's own events act, and the links and routers that they take down then. */
  private readonly moments: { atMs: number; down: number[] }[];
  /** How much a late Hello or a deep queue says about these expectations. */
  private readonly strainWeight: number;

  constructor(
    private readonly space: FaultSpace,
    plan: Plan,
    private readonly random: Random,
  ) {
    const aboutPaths = plan.expectations.filter(({ metric }) => isAboutPaths(metric)).length;
    const kind = aboutPaths === 0 ? 'overload' : aboutPaths === plan.expectations.length ? 'paths' : 'both';
    this.turns = TURNS[kind];
    this.strainWeight = kind === 'paths' ? 0.2 : 1;
    this.busiest = this.byLoad([]);
    this.moments = this.momentsOf(plan);
    this.lists = {
      cuts: this.cuts(),
      busy: this.busyOutages(),
      load: this.loads(),
      unusual: this.atUnusual(plan),
    };
  }

  learn(lesson: Lesson): void {
    this.lessons.push(lesson);
  }

  /** It may be outside the bounds, or have been tried. The same source is asked until `accepted` is called. */
  propose(attempt: number): Fault[] {
    const source = this.turns[this.turn % this.turns.length];
    const listed = this.lists[source]?.next();
    if (listed && !listed.done) return listed.value;
    const parents = this.lessons.filter(({ faults }) => faults.length > 0);
    if (source === 'random' || parents.length === 0 || attempt > 50) return this.space.drawSome(this.random);
    return this.varied(parents.sort((a, b) => this.scoreOf(b) - this.scoreOf(a)));
  }

  accepted(): void {
    this.turn++;
  }

  private scoreOf({ margins: { expectation, silence, queue } }: Lesson): number {
    return expectation + this.strainWeight * (silence + queue);
  }

  private nearTop<Item>(ranked: readonly Item[]): Item {
    const place = Math.floor(Math.log(1 - this.random.fraction()) / Math.log(FALL_OFF));
    return ranked[place % ranked.length];
  }

  private byLoad(gone: number[]): number[] {
    const load = this.space.graph.load(gone);
    return [...load.keys()].filter((vertex) => !gone.includes(vertex)).sort((a, b) => load[b] - load[a]);
  }

  private momentsOf({ actions }: Plan): Guide['moments'] {
    const { graph, withinMs } = this.space;
    const byEvent = new Map<number, Guide['moments'][number]>();
    for (const { event, atMs, action } of actions) {
      if (atMs > withinMs) break;
      const moment = byEvent.get(event) ?? { atMs: Math.ceil(atMs), down: [] };
      byEvent.set(event, moment);
      if (atMs > moment.atMs) continue;
      if (action.type === 'stop') moment.down.push(action.router);
      if ((action.type === 'carrier' && !action.up) || action.type === 'impair')
        moment.down.push(graph.routers + action.link);
    }
    const moments = [...byEvent.values()].slice(0, MOST_MOMENTS);
    return moments.length > 0 ? moments : [{ atMs: 0, down: [] }];
  }

  private among(type: FaultType, vertices: readonly number[]): number[] {
    const allowed = new Set(this.space.targetsOf(type));
    return vertices.filter((vertex) => allowed.has(vertex));
  }

  private canFail(vertices: readonly number[]): number[] {
    const allowed = new Set([...this.space.targetsOf('link-down'), ...this.space.targetsOf('router-down')]);
    return vertices.filter((vertex) => allowed.has(vertex));
  }

  /** Cuts of each size in turn, and those that the scenario's own outages leave open. */
  private *cuts(): Generator<Fault[]> {
    const { space } = this;
    const usable = this.canFail(this.busiest);
    const ofSize = function* (size: number, atMs: number, down: number[]): Generator<Fault[]> {
      for (const { vertices } of cutsOf(space.graph, usable, size, down))
        yield vertices.map((vertex) => space.outage(vertex, atMs));
    };
    const sizes = Array.from({ length: space.bounds.atOnce }, (_, index) => index + 1);
    const outages = this.moments.filter(({ down }) => down.length > 0);
    yield* inTurn(
      ...outages.map(({ atMs, down }) => ofSize(1, atMs, down)),
      ...sizes.map((size) => ofSize(size, this.moments[0].atMs, [])),
      ...outages.flatMap(({ atMs, down }) => sizes.slice(1).map((size) => ofSize(size, atMs, down))),
    );
  }

  /** The busiest links and routers fail, each alone and with those that would take over from it. */
  private *busyOutages(): Generator<Fault[]> {
    const { atMs } = this.moments[0];
    for (const vertex of this.canFail(this.busiest)) {
      const gone = [vertex];
      yield [this.space.outage(vertex, atMs)];
      while (gone.length < this.space.bounds.atOnce && this.random.below(2) === 0) {
        const next = this.canFail(this.byLoad(gone)).at(0);
        if (next === undefined) break;
        gone.push(next);
        yield gone.map((each) => this.space.outage(each, atMs));
      }
    }
  }

  /** Each kind of fault, at each link and router that is unlike the rest. */
  private *atUnusual(plan: Plan): Generator<Fault[]> {
    const { space } = this;
    const { atMs } = this.moments[0];
    for (const vertex of unusualAmong(plan, space.graph, this.busiest)) {
      yield [space.outage(vertex, atMs)];
      yield [{ ...space.outage(vertex, atMs), lastsMs: 2 * space.deadMs }];
      for (const type of ['flap', 'inject-externals', 'refresh'] as const)
        yield [space.harshest(type, vertex, atMs)];
    }
  }

  /** Routers, those that runs so far have pressed hardest first, and else those with the most links. */
  private strained(lessons: readonly Lesson[]): number[] {
    const { graph } = this.space;
    const worst = (router: number): number =>
      lessons.reduce((most, { strain }) => Math.max(most, strain.silence[router] + strain.queue[router]), 0);
    const strain = Array.from({ length: graph.routers }, (_, router) => worst(router));
    return [...strain.keys()].sort(
      (a, b) => strain[b] - strain[a] || graph.neighbors[b].length - graph.neighbors[a].length,
    );
  }

  /** The faults that flood most, each at its largest, and aimed at the router that has been pressed hardest. */
  private loads(): Generator<Fault[]> {
    const { space, moments } = this;
    const { graph, deadMs } = space;
    const aimed = function* (
      targetsOf: () => number[],
      faultOf: (target: number, atMs: number) => Fault,
    ): Generator<Fault[], void> {
      for (const used = new Set<number>(); ;) {
        const target = targetsOf().find((each) => !used.has(each));
        if (target === undefined) return;
        used.add(target);
        for (const { atMs } of used.size === 1 ? moments : [moments[used.size % moments.length]])
          yield [faultOf(target, atMs)];
      }
    };
    const routers = (type: FaultType) => (): number[] => this.among(type, this.strained(this.lessons));
    const links = (): number[] =>
      this.among(
        'flap',
        this.strained(this.lessons).flatMap((router) => graph.neighbors[router]),
      );
    return inTurn(
      aimed(routers('inject-externals'), (target, atMs) => space.harshest('inject-externals', target, atMs)),
      moments.map(({ atMs }) => [space.harshest('refresh', null, atMs)]),
      // A router that comes back takes the whole database from every neighbour at once.
      aimed(routers('router-down'), (target, atMs) => ({
        ...space.outage(target, atMs),
        lastsMs: 2 * deadMs,
      })),
      aimed(links, (target, atMs) => space.harshest('flap', target, atMs)),
    );
  }

  /** One of the nearest misses, changed in one way. */
  private varied(ranked: readonly Lesson[]): Fault[] {
    const { space, random } = this;
    const { graph } = space;
    const parent = this.nearTop(ranked);
    const { faults } = parent;
    const one = pick(random, faults);
    const replacing = (changed: Partial<Fault>): Fault[] =>
      faults.map((each) => (each === one ? { ...one, ...changed } : each));
    const adding = (fault: Fault): Fault[] =>
      faults.length < space.bounds.atOnce ? [...faults, fault] : replacing(fault);
    const pressed = this.nearTop(this.strained([parent]));
    const around = (vertex: number): number[] =>
      graph.neighbors[vertex].flatMap((next) => [next, ...graph.neighbors[next]]);
    const down = faults.flatMap(({ type, target }) => (type.endsWith('down') ? (target ?? []) : []));
    const changes: (() => Fault[])[] = [
      // With a fault of another near miss, or the same again.
      () => adding({ ...pick(random, this.nearTop(ranked).faults), atMs: one.atMs }),
      () => adding(pick(random, this.nearTop(ranked).faults)),
      // With a fault at the router that it pressed hardest.
      () => {
        const type = pick(random, space.types);
        const near = this.among(type, [pressed, ...around(pressed)]);
        return near.length > 0 ? adding(space.harshest(type, pick(random, near), one.atMs)) : faults;
      },
      // With the loss of what now carries its traffic.
      () => {
        const next = this.canFail(this.byLoad(down));
        return next.length > 0 ? adding(space.outage(this.nearTop(next), one.atMs)) : faults;
      },
      // Next door.
      () => {
        const near = this.among(one.type, around(one.target ?? pressed)).filter(
          (vertex) => graph.isRouter(vertex) === graph.isRouter(one.target ?? pressed),
        );
        return near.length > 0 ? replacing({ target: pick(random, near) }) : faults;
      },
      // Larger, or for another length of time.
      () => {
        const { size } = space.harshest(one.type, one.target, one.atMs);
        if (one.size < size) return replacing({ size });
        return one.type === 'refresh' ? faults : replacing({ lastsMs: space.drawLength(random) });
      },
      // Just after something else has acted or been undone.
      () => {
        const others = faults.filter((each) => each !== one);
        const anchors = [
          ...this.moments.map(({ atMs }) => atMs),
          ...others.flatMap(({ atMs, lastsMs }) => [atMs, atMs + (lastsMs ?? 0)]),
        ];
        return replacing({ atMs: pick(random, anchors) + roundTime(random.fraction() ** 2 * space.deadMs) });
      },
    ];
    return pick(random, changes)();
  }
}
