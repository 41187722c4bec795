import { InputError } from '../errors.js';
import type { Plan } from '../model/plan.js';
import { checkCount } from './series/cases.js';
import { HOPELESS } from './series/hopeless.js';
import { Range } from './series/range.js';
import type { SearchSpec } from './series/range.js';
import { Searcher } from './series/search.js';
import { withSeries } from './series/series.js';
import type { Series, SeededCase } from './series/series.js';
import type { SeriesOptions } from './series/options.js';
import type {
  EarlyStop,
  RunRecord,
  Search,
  Survival,
  Threshold,
  ThresholdResult,
  Trial,
  Values,
} from '../model/series.js';
import { estimate } from './series/statistics.js';

export interface ThresholdOptions extends SeriesOptions {
  search: SearchSpec;
  /**
   * What counts as surviving: that the network converges (the default); that the scenario's `expect` holds;
   * or that it holds and the network has `settled`, converged and quiet, before the timeout.
   */
  survive?: Survival;
  /** By default `confirmed`. */
  earlyStop?: EarlyStop;
  /** How many more values to try on each side of the threshold, to see whether outcomes are in order. 1. */
  checks?: number;
  /** The result is `failed` unless each case's median threshold is this value or a harsher one. */
  floor?: number | string;
}

type Rules = Required<Pick<ThresholdOptions, 'survive' | 'earlyStop' | 'checks'>> & {
  path: string;
  range: Range;
  floor?: ReturnType<Range['floorAt']>;
};

const SURVIVES: Record<Survival, (run: RunRecord) => boolean> = {
  converged: ({ metrics }) => metrics?.converged === true,
  expect: ({ status }) => status === 'passed',
  settled: ({ status, endedBy }) => status === 'passed' && endedBy === 'converged',
};

const NEAR_TIMEOUT = 0.8;

interface Finding {
  search: Search;
  trials: Trial[];
  ruleWasWrong: boolean;
}

function demandsConvergence({ expectations }: Plan): boolean {
  return expectations.some(({ metric, equals }) =>
    metric === 'converged'
      ? equals === true
      : /^(routeC|c)onvergenceSeconds$/.test(metric) && equals !== null,
  );
}

async function searchOne(series: Series, seededCase: SeededCase, rules: Rules): Promise<Finding> {
  const { path, range, survive, earlyStop, checks } = rules;
  const searcher = new Searcher(range, earlyStop, checks, rules.floor?.index);
  const trials: Trial[] = [];
  for (let probe = searcher.next(); probe; probe = searcher.next()) {
    const { index, mayStopEarly } = probe;
    const written = range.written(index);
    series.expect(seededCase, searcher.runsLeft());
    const run = await series.run(
      seededCase,
      { values: { [path]: written }, sets: [`${path}=${written}`] },
      (plan) => ({
        hopeless: mayStopEarly && (survive !== 'expect' || demandsConvergence(plan)),
        overspent: survive !== 'converged' && earlyStop !== 'never',
      }),
    );
    if (!run) break;
    const survived =
      run.status === 'error' ? null : SURVIVES[survive](run) && run.endedBy !== 'stopped-early';
    trials.push({ ...run, value: range.value(index), survived });
    if (survived === null) break;
    searcher.record(index, survived ? 'survived' : run.message?.includes(HOPELESS) ? 'hopeless' : 'failed');
  }
  return {
    search: { seed: seededCase.seed, ...searcher.conclusion() },
    trials,
    ruleWasWrong: searcher.ruleWasWrong,
  };
}

function notesOf({ search, trials, ruleWasWrong }: Finding, { range }: Rules): string[] {
  const shown = (value: number | null): string => `${value}${range.unit}`;
  const { outcome, failed, monotonic } = search;
  const beyond = trials.filter(
    ({ value, survived }) => survived && range.direction * (value - (failed ?? 0)) > 0,
  );
  const bound = trials.findLast(({ value }) => value === failed);
  const lastSurvivor = trials.find(({ value }) => value === search.survived);
  const ranOutOfTime =
    bound?.endedBy === 'timeout' &&
    (lastSurvivor?.durationSeconds ?? 0) >= NEAR_TIMEOUT * (bound.durationSeconds ?? 0);
  const notes = [
    ranOutOfTime &&
      'the last run to survive took nearly all of the timeout, so a longer timeout may move the threshold.',
    outcome === 'all-survive' && `the range holds no threshold: even ${shown(range.to)} survives.`,
    outcome === 'none-survive' && `the range holds no threshold: even ${shown(range.from)} fails.`,
    outcome === 'unfinished' && 'the search was not finished.',
    !monotonic &&
      `not monotonic: ${shown(failed)} fails, but ${beyond.map(({ value }) => shown(value)).join(' and ')} survived.`,
    !monotonic && outcome === 'none-survive' && `if ${shown(range.to)} is the mild end, write it first.`,
    ruleWasWrong && 'a run that looked hopeless recovered, so the search went on without early stops.',
    (bound?.endedBy === 'start-timeout' || bound?.endedBy === 'mismatch') &&
      `at ${shown(failed)} the network never converged after its start, so no event was run.`,
    bound?.endedBy === 'timeout' && bound.message !== undefined && `at ${shown(failed)}: ${bound.message}`,
    trials.some(({ trustworthy, survived }) => !trustworthy && survived !== null) &&
      'the host may have affected some of the runs.',
  ];
  return notes.filter((note) => note !== false);
}

/** Null unless every search has ended. One that survives the whole range counts as its harsh end. */
function reachesFloor(searches: readonly Search[], { direction }: Range, floor: number): boolean | null {
  if (searches.some(({ outcome }) => outcome === 'unfinished')) return null;
  const { median } = estimate(searches.map(({ survived }) => survived ?? -direction * Infinity));
  return median !== null && direction * (median - floor) >= 0;
}

function summarise(values: Values, findings: readonly Finding[], rules: Rules): Threshold {
  const searches = findings.map(({ search }) => search);
  const harshest = rules.range.direction * Infinity;
  const ranked = searches.flatMap(({ outcome, survived }) =>
    outcome === 'unfinished' ? [] : outcome === 'all-survive' ? harshest : (survived ?? -harshest),
  );
  const seedsByNote = new Map<string, number[]>();
  for (const finding of findings) {
    for (const note of notesOf(finding, rules))
      seedsByNote.set(note, [...(seedsByNote.get(note) ?? []), finding.search.seed]);
  }
  return {
    values,
    ...estimate(ranked),
    samples: searches.map(({ outcome, survived }) => (outcome === 'found' ? survived : null)),
    searches,
    ...(rules.floor && { reachesFloor: reachesFloor(searches, rules.range, rules.floor.value) }),
    notes: [...seedsByNote].map(
      ([note, seeds]) => `${seeds.length > 1 ? 'Seeds' : 'Seed'} ${seeds.join(', ')}: ${note}`,
    ),
  };
}

function checkChoice(flag: string, given: string, choices: string[]): void {
  if (!choices.includes(given))
    throw new InputError(`${flag} is "${given}". Choose from ${choices.join(', ')}.`);
}

/** For every combination of `vary` and each seed, finds the harshest value that the network survives. */
export async function threshold(
  scenario: string | object,
  options: ThresholdOptions,
): Promise<{ result: ThresholdResult; folder: string }> {
  const { search, survive = 'converged', earlyStop = 'confirmed', checks = 1 } = options;
  checkChoice('--survive', survive, Object.keys(SURVIVES));
  checkChoice('--early-stop', earlyStop, ['confirmed', 'trusted', 'never']);
  checkCount('checks', checks, 0, 20);
  const range = new Range(search);
  const floor = options.floor === undefined ? undefined : range.floorAt(options.floor);
  const rules = { path: search.path, range, survive, earlyStop, checks, ...(floor && { floor }) };
  const check = ({ expectations, durationMs }: Plan): void => {
    if (survive === 'settled' && durationMs !== null)
      throw new InputError(
        '--survive settled needs a scenario without a "duration", which it would always run out.',
      );
    if (survive === 'expect' && expectations.length === 0)
      throw new InputError('--survive expect needs a scenario that has an "expect".');
  };
  const searched = {
    path: search.path,
    texts: [0, 1, range.last].map((index) => String(range.written(index))),
  };
  return withSeries<ThresholdResult>(
    scenario,
    { kind: 'threshold', searched, request: rules, check },
    options,
    async (series) => {
      const runsEach = new Searcher(range, earlyStop, checks).runsLeft();
      const findings = await series.each(runsEach, (seededCase) => searchOne(series, seededCase, rules));
      const runs = findings.flatMap(({ trials }) => trials);
      const { from, to, unit, step, precision } = range;
      const whole = findings.every((finding) => finding.search.outcome !== 'unfinished');
      const thresholds = series.byCase(findings, (values, each) => summarise(values, each, rules));
      const isShort = thresholds.some((each) => each.reachesFloor === false);
      return {
        ...series.heading(runs, whole, isShort ? 'failed' : 'passed'),
        kind: 'threshold',
        search: { path: search.path, from, to, unit, step, precision },
        survive,
        earlyStop,
        ...(floor && { floor: floor.value }),
        thresholds,
        runs,
      };
    },
  );
}
