/** Makes a scenario smaller, a step at a time, for as long as it still fails. It is told what failing means. */

import { duration, formatDuration } from '../../../schema/fields/quantities.js';
import { counted } from '../../../schema/limits.js';
import { isRawObject, valueAt } from '../../../schema/raw.js';
import type { Path, RawObject } from '../../../schema/raw.js';
import { listed } from '../../../schema/wording.js';
import { without } from '../editable.js';
import type { Editable } from '../editable.js';
import {
  mergedIntoNeighbors,
  piecesOf,
  routersByDistance,
  routersInEvents,
  withoutLinks,
  withoutRouters,
} from './network-edits.js';

export interface Candidate {
  tried: string;
  scenario: Editable;
}

/** The index of the first that still fails, or -1. A null, and one that the planner refuses, do not. */
export type FirstFailing = (candidates: Iterable<Candidate | null>) => Promise<number>;

/** 1, 2, 3, 5, 10, 20… */
const ROUND_COUNTS = Array.from({ length: 7 }, (_, power) =>
  [1, 2, 3, 5].map((each) => each * 10 ** power),
).flat();
const ROUND_TIMES_MS = [0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600].map(
  (s) => 1000 * s,
);

const SIZES = ['count', 'times', 'prefixes', 'externals'];
/** Without one of these, a router or an event would be another, or a size would go back to a default that may be larger. */
const ESSENTIAL = [
  'kind',
  'image',
  'type',
  'at',
  'name',
  'routers',
  'links',
  'ends',
  'router',
  'count',
  'times',
  'period',
];
/** The timers that all share are what the network is. With others it would fail for another reason. */
const SHARED_TIMERS = /^defaults\.router\.ospf\.(hello|dead)Interval$/;

const msOf = (raw: unknown): number => duration().read(raw ?? 0);

/** A copy with that value at the path. Undefined removes it. */
function withValue<Holder>(holder: Holder, [step, ...rest]: Path, value: unknown): Holder {
  const child = rest.length > 0 ? withValue(valueAt(holder, [step]), rest, value) : value;
  if (Array.isArray(holder))
    return holder.flatMap((each, index) =>
      index !== step ? [each] : child === undefined ? [] : [child],
    ) as Holder;
  const raw = holder as RawObject;
  return (child === undefined ? without(raw, String(step)) : { ...raw, [step]: child }) as Holder;
}

export class Reducer {
  /** Events before `firstEvent` are left as they are. */
  constructor(
    /** The smallest so far. It fails. */
    public scenario: Editable,
    private readonly firstFailing: FirstFailing,
    private readonly firstEvent = 0,
  ) {}

  /** Events, sizes and times. */
  reduceEvents(): Promise<void> {
    return this.untilSteady(() => this.eventSteps());
  }

  /** Those, then routers, links and settings. */
  reduceAll(): Promise<void> {
    return this.untilSteady(async () => {
      await this.eventSteps();
      await this.networkSteps();
      await this.drop(
        'setting',
        () => this.settings(),
        (paths) => this.withoutPaths(paths),
        (path) => path.join('.'),
      );
    });
  }

  private async untilSteady(steps: () => Promise<void>): Promise<void> {
    for (let before: Editable | null = null; before !== this.scenario;) {
      before = this.scenario;
      await steps();
    }
  }

  private eventPaths(): Path[] {
    return [...this.scenario.events.keys()].slice(this.firstEvent).map((index) => ['events', index]);
  }

  private async eventSteps(): Promise<void> {
    const at = (path: Path): unknown => valueAt(this.scenario, path);
    const dropPaths = (noun: string, pathsOf: () => Path[], nameOf: (path: Path) => unknown): Promise<void> =>
      this.drop(
        noun,
        pathsOf,
        (paths) => this.withoutPaths(paths),
        (path) => String(nameOf(path)),
      );
    await dropPaths(
      'event',
      () => this.eventPaths(),
      (path) => at([...path, 'type']),
    );
    for (const event of this.eventPaths()) {
      for (const key of ['routers', 'links', 'prefixes']) {
        const entries = (): Path[] => {
          const list = at([...event, key]);
          return Array.isArray(list) && list.length > 1 ? list.map((_, index) => [...event, key, index]) : [];
        };
        await dropPaths(`of an event's ${key}`, entries, (path) => JSON.stringify(at(path)));
      }
      await this.lowerSizes(event);
    }
    const withKey = (key: string) => (): Path[] =>
      this.eventPaths().flatMap((event) => (at([...event, key]) === undefined ? [] : [[...event, key]]));
    for (const key of ['silent', 'for']) await dropPaths('setting', withKey(key), (path) => path.join('.'));
    await this.closeGaps();
    for (const path of withKey('for')()) {
      await this.lower(ROUND_TIMES_MS, msOf(at(path)), (ms) => ({
        tried: `${path.join('.')}=${formatDuration(ms)}`,
        scenario: withValue(this.scenario, path, formatDuration(ms)),
      }));
    }
  }

  private async networkSteps(): Promise<void> {
    // A network in more pieces fails for that reason alone.
    const whole = (smaller: Editable): Editable | null =>
      smaller.topology.routers.length > 0 && piecesOf(smaller) <= piecesOf(this.scenario) ? smaller : null;
    const dropNamed = (
      noun: string,
      namesOf: () => string[],
      edit: (scenario: Editable, names: Set<string>) => Editable,
    ): Promise<void> =>
      this.drop(noun, namesOf, (names) => whole(edit(this.scenario, new Set(names))), String);
    const bystanders = (): string[] => {
      const named = routersInEvents(this.scenario);
      return routersByDistance(this.scenario).filter((name) => !named.has(name));
    };
    await dropNamed('router', () => routersByDistance(this.scenario), withoutRouters);
    await dropNamed('router (merged into a neighbour)', bystanders, mergedIntoNeighbors);
    const links = (): string[] => {
      const { topology } = this.scenario;
      return [...topology.links, ...topology.lans].map(({ name }) => name);
    };
    await dropNamed('link', links, withoutLinks);
    await this.lowerSizes(['defaults', 'router']);
    for (const index of this.scenario.topology.routers.keys())
      await this.lowerSizes(['topology', 'routers', index]);
  }

  /** Every key that a scenario can do without, in the order of the file. */
  private settings(): Path[] {
    const keysUnder = (path: Path): Path[] => {
      const value = valueAt(this.scenario, path);
      if (Array.isArray(value)) return value.flatMap((_, index) => keysUnder([...path, index]));
      return Object.keys(isRawObject(value) ? value : {}).flatMap((key) => {
        const own = [...path, key];
        if (key === 'ospf' || key === 'ends' || key === 'routers') return keysUnder(own);
        return ESSENTIAL.includes(key) || SHARED_TIMERS.test(own.join('.')) ? [] : [own];
      });
    };
    const entries = ['monitors', 'virtualLinks', 'areas', 'traffic', 'plugins'].flatMap((key) => {
      const list = this.scenario[key];
      return Array.isArray(list) ? list.map((_, index): Path => [key, index]) : [];
    });
    const holders: Path[] = [
      ...['router', 'link'].map((key) => ['defaults', key]),
      ...['routers', 'links', 'lans'].map((key) => ['topology', key]),
      ...this.eventPaths(),
    ];
    return [...entries, ...holders.flatMap(keysUnder)];
  }

  /** The paths are in the order of the file, so that the last can go first. */
  private withoutPaths(paths: readonly Path[]): Editable {
    return paths.reduceRight((scenario, path) => {
      const smaller = withValue(scenario, path, undefined);
      const holder = path.slice(0, -1);
      const isLeftEmpty =
        holder.at(-1) === 'ospf' && Object.keys(valueAt(smaller, holder) as object).length === 0;
      return isLeftEmpty ? withValue(smaller, holder, undefined) : smaller;
    }, this.scenario);
  }

  /** Delta debugging: tries to do without all the items, then each half, each quarter, and so on to each one. */
  private async drop<Item>(
    noun: string,
    itemsOf: () => Item[],
    smaller: (items: Item[]) => Editable | null,
    nameOf: (item: Item) => string,
  ): Promise<void> {
    for (let size = itemsOf().length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
      for (let from = 0; ;) {
        const items = itemsOf();
        const candidateAt = (turn: number): Candidate | null => {
          const some = items.slice(from + turn * size, from + (turn + 1) * size);
          const scenario = smaller(some);
          const count = noun.startsWith('of ')
            ? `${some.length} ${noun}`
            : counted(some.length, noun, noun.replace(/^\w+/, '$&s'));
          return scenario && { tried: `without ${count}: ${listed(some.map(nameOf), 3)}`, scenario };
        };
        const turn = await this.takeFirst(Math.ceil((items.length - from) / size), candidateAt);
        if (turn < 0) break;
        from += turn * size;
      }
    }
  }

  private async takeFirst(count: number, candidateAt: (turn: number) => Candidate | null): Promise<number> {
    function* candidates(): Generator<Candidate | null> {
      for (let turn = 0; turn < count; turn++) yield candidateAt(turn);
    }
    const turn = await this.firstFailing(candidates());
    if (turn >= 0) this.scenario = candidateAt(turn)?.scenario ?? this.scenario;
    return turn;
  }

  /** The lowest round value that still fails: first the lowest of all, and then by halving. */
  private async lower(
    round: readonly number[],
    value: number,
    candidateOf: (value: number) => Candidate,
  ): Promise<void> {
    const lower = round.filter((each) => each < value);
    for (let [passes, fails] = [-1, lower.length]; fails - passes > 1;) {
      const step = passes < 0 ? 0 : (passes + fails) >> 1;
      if ((await this.takeFirst(1, () => candidateOf(lower[step]))) < 0) passes = step;
      else fails = step;
    }
  }

  private async lowerSizes(holder: Path): Promise<void> {
    for (const path of SIZES.map((key) => [...holder, key])) {
      const size = valueAt(this.scenario, path);
      if (typeof size !== 'number') continue;
      await this.lower(ROUND_COUNTS, size, (count) => ({
        tried: `${path.join('.')}=${count}`,
        scenario: withValue(this.scenario, path, count),
      }));
    }
  }

  /** Shortens the wait before each event. All later ones move with it. */
  private async closeGaps(): Promise<void> {
    const timesMs = (): number[] => this.scenario.events.map(({ at }) => msOf(at));
    const order = this.eventPaths()
      .map(([, index]) => index as number)
      .sort((a, b) => timesMs()[a] - timesMs()[b]);
    for (const [turn, index] of order.entries()) {
      const [{ scenario }, before] = [this, timesMs()];
      const previousMs = turn === 0 ? 0 : before[order[turn - 1]];
      const later = new Set(order.slice(turn));
      await this.lower([0, ...ROUND_TIMES_MS], before[index] - previousMs, (gapMs) => {
        const shiftMs = before[index] - previousMs - gapMs;
        const events = scenario.events.map((event, each) =>
          later.has(each) ? { ...event, at: formatDuration(before[each] - shiftMs) } : event,
        );
        return { tried: `events.${index}.at=${events[index].at}`, scenario: { ...scenario, events } };
      });
    }
  }
}
