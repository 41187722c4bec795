/** Runs the given scenarios with some changes, and says whether they pass. */

import { InputError } from '../../../errors.js';
import { isAboutPaths } from '../../../model/harm.js';
import type { ExpectationResult } from '../../../model/result.js';
import { longestDeadMs } from '../../../model/run-length.js';
import { inVirtualTime } from '../../../model/runtimes.js';
import type { SearchTrial } from '../../../model/searches.js';
import type { LoadedScenario } from '../../../planner/load.js';
import { formatDuration } from '../../../schema/fields/quantities.js';
import { filterKeys } from '../../../schema/raw.js';
import type { RawObject } from '../../../schema/raw.js';
import { isCollapse } from '../recovery.js';
import { Stopped } from '../search.js';
import type { Attempt, Outcome, Search } from '../search.js';
import type { Subject } from '../subject.js';
import { labelOf, setsOf } from './changes.js';
import type { Change } from './changes.js';

/** A scenario that was given, and its run with no change. */
export interface Given {
  subject: Subject;
  outcome: Outcome;
}

/** One of them with one seed. */
export interface Test {
  given: Given;
  seed: number;
}

export interface Verdict {
  changes: Change[];
  passed: boolean;
  /** Higher is nearer to passing: the tests that it passed, and a fraction for the one that it did not. */
  progress: number;
}

function excessOf({ actual, equals, min, max }: ExpectationResult): number {
  const bound = max ?? min ?? equals;
  if (typeof actual !== 'number' || typeof bound !== 'number') return 10;
  return Math.abs(Math.log((actual + 0.01) / (bound + 0.01)));
}

/** From 0 to 1. A run that was ended early ranks below any that was not, and the later the better. */
function progressOf({ endedBy, durationSeconds, broken, status }: SearchTrial): number {
  if (status === 'error' || durationSeconds === null) return 0;
  if (endedBy === 'stopped-early') return (0.5 * durationSeconds) / (durationSeconds + 60);
  return 0.5 + 0.5 / (1 + broken.reduce((sum, each) => sum + excessOf(each), 0));
}

const shapeOf = ({ plan }: Pick<LoadedScenario, 'plan'>): string =>
  JSON.stringify(plan.links.map(({ name, ends }) => [name, ends.map(({ router }) => router)]));

export class Judge {
  /** What a remedy must pass. Those that failed come first. */
  readonly tests: Test[];
  private readonly outcomes = new Map<string, Outcome | null>();
  private spent = 0;

  constructor(
    private readonly search: Search,
    readonly givens: readonly Given[],
    private readonly budget: number,
  ) {
    this.tests = givens
      .map((given) => ({ given, seed: given.subject.plan.seed }))
      .sort((a, b) => b.given.outcome.trial.broken.length - a.given.outcome.trial.broken.length);
  }

  get runsLeft(): number {
    return this.budget - this.spent;
  }

  setsOf(changes: readonly Change[]): string[] {
    return setsOf(
      changes,
      this.givens.map(({ subject }) => subject.scenario),
    );
  }

  /** As `--set` and `--seed` would load it, but that another seed draws no other network. Null if it is refused. */
  load({ given: { subject }, seed }: Test, changes: readonly Change[]): LoadedScenario | null {
    const sets = [...subject.sets, ...this.setsOf(changes)];
    const loadWith = (chosen: number): LoadedScenario | null => {
      try {
        return subject.loader(sets, chosen);
      } catch (error) {
        if (error instanceof InputError) return null;
        throw error;
      }
    };
    const loaded = loadWith(seed);
    if (seed === subject.plan.seed || (loaded && shapeOf(loaded) === shapeOf(subject))) return loaded;
    const own = loadWith(subject.plan.seed);
    return own && subject.loader.derived({ ...own.resolved, seed });
  }

  /** For changes that have been run. */
  loadKnown({ given: { subject }, seed }: Test, changes: readonly Change[]): LoadedScenario {
    return subject.loader([...subject.sets, ...this.setsOf(changes)], seed);
  }

  /** Each candidate goes through the tests until it fails one. It throws if the budget is already spent. */
  async verdicts(stage: string, candidates: readonly Change[][]): Promise<Verdict[]> {
    if (candidates.length > 0 && this.runsLeft <= 0) throw new Stopped('budget');
    const verdicts = candidates
      .slice(0, this.runsLeft)
      .map((changes) => ({ changes, passed: true, progress: 0 }));
    const before = this.search.trials.length;
    for (const test of this.tests) {
      const left = verdicts.filter(({ passed }) => passed);
      const outcomes = await this.run(
        stage,
        left.map(({ changes }) => ({ test, changes })),
      );
      left.forEach((verdict, index) => {
        const trial = outcomes[index]?.trial;
        verdict.passed = trial?.status === 'passed';
        verdict.progress += verdict.passed ? 1 : trial ? progressOf(trial) : 0;
      });
    }
    this.spent += this.search.trials.length - before;
    return verdicts;
  }

  /** Null where the planner refuses the changes. */
  async run(
    stage: string,
    runs: readonly { test: Test; changes: readonly Change[] }[],
  ): Promise<(Outcome | null)[]> {
    const keyOf = ({ test, changes }: (typeof runs)[number]): string =>
      JSON.stringify([this.givens.indexOf(test.given), test.seed, this.setsOf(changes)]);
    const fresh = runs.filter((run) => !this.outcomes.has(keyOf(run)));
    const attemptOf = ({ test, changes }: (typeof runs)[number]): Attempt | null => {
      const loaded = this.load(test, changes);
      return loaded && this.attempt(stage, test, changes, loaded);
    };
    const outcomes = await this.search.some(fresh, attemptOf);
    const longer = await this.search.some([...fresh.entries()], ([index, run]) =>
      outcomes[index]?.trial.status === 'passed'
        ? this.lengthened(run.test, attemptOf(run), outcomes[index])
        : null,
    );
    fresh.forEach((run, index) =>
      this.outcomes.set(
        keyOf(run),
        longer[index]?.trial.status === 'failed' ? longer[index] : outcomes[index],
      ),
    );
    return runs.map((run) => this.outcomes.get(keyOf(run)) ?? null);
  }

  private attempt(stage: string, test: Test, changes: readonly Change[], loaded: LoadedScenario): Attempt {
    const { subject, outcome } = test.given;
    const name = this.givens.length > 1 ? `${subject.plan.name}, ` : '';
    const seed = test.seed === subject.plan.seed ? '' : `seed ${test.seed}, `;
    // A run that goes to its end tells how near it came, but a collapse or a real network makes that dear.
    const isDear = isCollapse(outcome.trial) || !inVirtualTime(subject.runtime.name);
    const stop = {
      overspent: isDear,
      hopeless: outcome.trial.broken.some(({ metric }) => /onverge/.test(metric)),
    };
    return { stage, tried: name + seed + labelOf(changes), loaded, stop, runtime: subject.runtime.name };
  }

  /**
   * A run ends a dead interval after its last change, and an outage that is never mended counts until then. So a
   * shorter dead interval could pass by ending the run sooner. This is the same run, as long as it would have been.
   */
  private lengthened(
    { given: { subject } }: Test,
    attempt: Attempt | null,
    { trial }: Outcome,
  ): Attempt | null {
    if (!attempt || trial.endedBy !== 'converged') return null;
    const { plan, resolved } = attempt.loaded;
    const shorterMs = longestDeadMs(subject.plan.routers) - longestDeadMs(plan.routers);
    const expect = filterKeys(resolved.expect as RawObject, isAboutPaths);
    if (shorterMs <= 0 || Object.keys(expect).length === 0) return null;
    const duration = formatDuration(Math.ceil(1000 * (trial.durationSeconds ?? 0) + shorterMs));
    const loaded = subject.loader.derived({ ...resolved, expect, duration, timeout: duration });
    return { ...attempt, tried: `${attempt.tried}, for ${duration}`, loaded };
  }
}
