/** Searches for faults that break a scenario's `expect`, and shrinks what it finds. */

import { InputError } from '../../../errors.js';
import { harmOf } from '../../../model/harm.js';
import type { MetricName } from '../../../model/metrics.js';
import { Random } from '../../../model/random.js';
import type { ExpectationResult } from '../../../model/result.js';
import { longestDeadMs } from '../../../model/run-length.js';
import { inVirtualTime } from '../../../model/runtimes.js';
import { FAULT_TYPES } from '../../../model/searches.js';
import type { Coverage, FaultType, HuntBounds, HuntResult, NearMiss } from '../../../model/searches.js';
import { LIMITS } from '../../../schema/limits.js';
import type { RawObject } from '../../../schema/raw.js';
import { listed } from '../../../schema/wording.js';
import { MOST_RUNS, checkCount } from '../../series/cases.js';
import { loadIfValid } from '../editable.js';
import type { Editable } from '../editable.js';
import { chosen, timeOf } from '../flags.js';
import { Graph } from '../graph.js';
import { recoveryOf } from '../recovery.js';
import { eventLines, needed, unlessStopped, withSearch } from '../search.js';
import type { Attempt, Outcome, Search, SearchOptions } from '../search.js';
import { shrinkFailure } from '../shrink/same-failure.js';
import { addingEvents, checkSize, openSubject } from '../subject.js';
import type { Subject } from '../subject.js';
import { FaultSpace, endOf } from './faults.js';
import type { Fault } from './faults.js';
import { Guide } from './guide.js';
import type { Lesson } from './guide.js';

export interface HuntOptions extends SearchOptions {
  /** The most runs before it gives up. Shrinking takes some more. 100. */
  budget?: number;
  /** By default all. `cut`, `crash` and `leak` are other names for three of them. */
  faults?: readonly string[];
  /** The most faults in one run. 2. */
  atOnce?: number;
  /** Every fault starts within this time. By default 30 s, or until the scenario's last action. */
  within?: string;
  /** In one leak, 2,000; and in one flap, 5. */
  mostRoutes?: number;
  mostFlaps?: number;
  /** Whether a link that fails loses carrier. By default `both`. */
  carrier?: HuntBounds['carrier'];
  /** Names or globs of the links and routers that faults may hit. */
  only?: readonly string[];
  /** Draws every fault at random. */
  unguided?: boolean;
}

const OTHER_NAMES = new Map(
  Object.entries({ cut: 'link-down', crash: 'router-down', leak: 'inject-externals' }),
);
const MOST_AT_ONCE = 10;
/** Proposals in a row that are refused or already tried, after which nothing is taken to be left. */
const MOST_REFUSALS = 500;
const MOST_SHRINKING_RUNS = 200;

/** The runs of a round are chosen together, so that workers can share them. Later rounds have less to learn. */
const roundSize = (runs: number): number => Math.min(Math.max(Math.floor(runs / 4), 2), 32);

/** How near a bound its metric came, from 0 to 1. One that has no scale, such as "none", gives 0. */
function nearness({ metric, actual, equals, min, max }: ExpectationResult): number {
  if (typeof actual !== 'number' || equals !== undefined) return 0;
  const harm = (value: number): number => harmOf(metric as MetricName, value);
  const below = min ? (harm(1) < harm(0) ? harm(actual) / harm(min) : min / actual) : 0;
  return Math.max(max ? actual / max : 0, below || 0);
}

interface Trial {
  faults: Fault[];
  changes: RawObject;
  attempt: Attempt;
}

class Hunter {
  readonly nearMisses: NearMiss[] = [];
  /** The faults of each run that was made. */
  private readonly made: Fault[][] = [];
  private readonly seen = new Set<string>();
  private readonly random: Random;
  private readonly guide: Guide | null;

  constructor(
    private readonly search: Search,
    private readonly space: FaultSpace,
    guided: boolean,
  ) {
    const { plan } = search.subject;
    this.random = new Random(plan.seed, 'hunt');
    this.guide = guided ? new Guide(space, plan, this.random) : null;
  }

  /** The first that fails, or null. The scenario as it stands goes first. */
  async find(budget: number): Promise<Trial | null> {
    const { search } = this;
    const given = { stage: 'given', tried: 'no added fault', ...search.withEvents({}) };
    let round: Trial[] = [{ faults: [], changes: {}, attempt: given }];
    while (round.length > 0) {
      search.expect(budget - search.trials.length);
      const trials = round;
      const attempts = trials.map(({ attempt }) => attempt);
      let turn = 0;
      const failed = await search.first(attempts, (outcome) => this.fails(trials[turn++], outcome), Infinity);
      if (failed >= 0) return trials[failed];
      round = this.nextRound(Math.min(roundSize(search.trials.length), budget - this.made.length));
    }
    if (this.made.length < budget) search.notes.push('The bounds left nothing else to try.');
    return null;
  }

  coverage(): Coverage[] {
    return this.space.types.map((type) => {
      const targets = this.space.targetsOf(type);
      const own = this.made.map((faults) => faults.filter((fault) => fault.type === type));
      return {
        type,
        runs: own.filter((faults) => faults.length > 0).length,
        tried: new Set(own.flat().flatMap(({ target }) => target ?? targets)).size,
        of: targets.length,
      };
    });
  }

  private fails({ faults }: Trial, outcome: Outcome): boolean {
    const { trial, result, strain } = faults.length === 0 ? needed(outcome) : outcome;
    this.made.push(faults);
    if (trial.status !== 'passed' || !result || !strain) return trial.status === 'failed';
    // A neighbour that the fault itself kept quiet for a while is no sign of overload.
    const { graph } = this.space;
    const muted = faults.flatMap(({ type, target, lastsMs }) =>
      target === null || lastsMs === null || type === 'inject-externals'
        ? []
        : (graph.isRouter(target) ? graph.neighbors[target] : [target]).flatMap(
            (link) => graph.neighbors[link],
          ),
    );
    const silence = strain.silence.map((share, router) => (muted.includes(router) ? 0 : share));
    const most = (values: readonly number[]): number =>
      Math.round(1000 * values.reduce((a, b) => Math.max(a, b), 0)) / 1000;
    const margins: Lesson['margins'] = {
      expectation: most(result.expectations.map(nearness)),
      silence: most(silence),
      queue: most(strain.queue),
    };
    this.nearMisses.push({ run: this.made.length, tried: trial.values.tried, ...margins });
    this.guide?.learn({ faults, margins, strain: { silence, queue: strain.queue } });
    return false;
  }

  private nextRound(size: number): Trial[] {
    const round: Trial[] = [];
    for (let refusals = 0; round.length < size && refusals < MOST_REFUSALS;) {
      const trial = this.trialOf(this.guide?.propose(refusals) ?? this.space.drawSome(this.random));
      refusals = trial ? 0 : refusals + 1;
      if (trial) round.push(trial);
      if (trial) this.guide?.accepted();
    }
    return round;
  }

  private trialOf(proposed: Fault[]): Trial | null {
    const { search, space } = this;
    const faults = proposed.toSorted((a, b) => a.atMs - b.atMs);
    const lines = faults.map((fault) => JSON.stringify(fault));
    const key = lines.toSorted().join();
    const repeats = faults.some(
      ({ type }, index) => type !== 'inject-externals' && lines.indexOf(lines[index]) < index,
    );
    if (repeats || !space.allows(faults) || this.seen.has(key)) return null;
    this.seen.add(key);
    const { subject } = search;
    const changes = changesFor(subject, space, faults);
    const loaded = loadIfValid(subject.loader.derived, { ...subject.scenario, ...changes });
    if (!loaded) return null;
    const tried = eventLines(loaded.plan).slice(subject.scenario.events.length).join('; ');
    // A real-time run is not made twice, so it goes to its end.
    const stop = { hopeless: false, overspent: inVirtualTime(subject.runtime.name) };
    return {
      faults,
      changes,
      attempt: { stage: 'hunt', tried, stop, ...search.withEvents(changes, loaded) },
    };
  }
}

function changesFor(subject: Subject, space: FaultSpace, faults: readonly Fault[]): RawObject {
  const events = faults.map((fault) => space.eventOf(fault));
  return addingEvents(subject, events, Math.max(0, ...faults.map(endOf)));
}

function spaceOf(subject: Subject, options: HuntOptions): FaultSpace {
  const { atOnce = 2, mostRoutes = 2000, mostFlaps = 5, carrier = 'both', only = [] } = options;
  const { plan } = subject;
  checkCount('at-once', atOnce, 1, MOST_AT_ONCE);
  checkCount('most-routes', mostRoutes, 1, Math.floor(LIMITS.routes / atOnce));
  checkCount('most-flaps', mostFlaps, 1, 1000);
  const typeOf = (name: string): FaultType =>
    chosen('--faults', OTHER_NAMES.get(name.replace(/e?s$/, '')) ?? name, FAULT_TYPES);
  const latestMs = (plan.durationMs ?? Infinity) / 2;
  const usualMs = Math.max(30_000, plan.actions.at(-1)?.atMs ?? 0);
  const withinMs = options.within === undefined ? usualMs : timeOf('--within', options.within);
  const bounds: HuntBounds = {
    faults: [...new Set(options.faults?.map(typeOf) ?? FAULT_TYPES)],
    atOnce,
    withinSeconds: Math.min(withinMs, latestMs) / 1000,
    mostRoutes,
    mostFlaps,
    carrier: chosen('--carrier', carrier, ['lost', 'kept', 'both'] as const),
  };
  const graph = new Graph(subject);
  const allowed = graph.matching(only, [...graph.parts.keys()], 'links and routers');
  const space = new FaultSpace(graph, bounds, allowed, longestDeadMs(plan.routers), latestMs);
  if (space.types.length > 0) return space;
  throw new InputError(
    `--faults ${listed(bounds.faults)}: there is nothing for that to act on${only.length > 0 ? ' within --only' : ''}.`,
  );
}

export async function hunt(
  given: string | object,
  options: HuntOptions = {},
): Promise<{ result: HuntResult; folder: string }> {
  const { budget = 100, unguided = false } = options;
  checkCount('budget', budget, 1, MOST_RUNS);
  const subject = await openSubject(given, options, {
    expect: 'a hunt has nothing to break',
    maySkipStart: true,
  });
  const { scenario, plan, loader, runtime } = subject;
  const space = spaceOf(subject, options);
  for (const type of space.types) {
    const changes = changesFor(subject, space, [space.harshest(type, space.targetsOf(type)[0], 0)]);
    const harsh = loadIfValid(loader.derived, { ...scenario, ...changes });
    checkSize(runtime, harsh?.plan ?? plan, budget, options, 'Give a smaller --budget or --most-routes.');
  }
  const request = [budget, unguided, space.bounds, options.only];
  return withSearch<HuntResult>(
    { kind: 'hunt', subjects: [subject], given: [given], request, useful: roundSize(budget) },
    options,
    async (search) => {
      const hunter = new Hunter(search, space, !unguided);
      const none = { found: false, scenario: null, faults: [], broken: [], page: null, recovery: null };
      const finding: Pick<HuntResult, keyof typeof none> = { ...none };
      await unlessStopped(async () => {
        const trial = await hunter.find(budget);
        if (!trial) return;
        const failing: Editable = { ...scenario, ...trial.changes };
        const keep = (found: Editable, broken: ExpectationResult[]): void => {
          const faults = search.describe(found).slice(scenario.events.length);
          Object.assign(finding, {
            found: true,
            scenario: search.writeScenario('found.json', found),
            faults,
            broken,
          });
        };
        keep(failing, []);
        const toItsEnd = {
          ...trial.attempt,
          stage: trial.faults.length > 0 ? 'shrink' : 'given',
          stop: undefined,
        };
        const { trial: failure } = needed(await search.run(toItsEnd));
        const shrunk = await shrinkFailure(search, {
          scenario: failing,
          failure,
          kept: failure.broken,
          mostRuns: search.trials.length + MOST_SHRINKING_RUNS,
          firstEvent: scenario.events.length,
          runsLeft: ({ events }) => 5 * (events.length - scenario.events.length),
        });
        keep(shrunk.scenario, shrunk.trial.broken);
        finding.page = shrunk.trial.page ?? null;
        finding.recovery = await recoveryOf(search, subject, shrunk.scenario, shrunk.trial);
      });
      const heading = search.heading(finding.found ? 'failed' : 'passed');
      return {
        kind: 'hunt',
        ...finding,
        budget,
        guided: !unguided,
        bounds: space.bounds,
        covered: hunter.coverage(),
        nearMisses: hunter.nearMisses,
        ...heading,
        runs: heading.trials.filter(({ values }) => ['given', 'hunt'].includes(values.stage)).length,
      };
    },
  );
}
