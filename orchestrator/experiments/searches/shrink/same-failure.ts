/** Shrinks a scenario with the runs of a search, keeping to the way in which it failed. */

import type { ExpectationResult } from '../../../model/result.js';
import type { SearchTrial } from '../../../model/searches.js';
import { filterKeys } from '../../../schema/raw.js';
import type { RawObject } from '../../../schema/raw.js';
import type { StopRules } from '../../series/hopeless.js';
import { loadIfValid } from '../editable.js';
import type { Editable } from '../editable.js';
import { needed, unlessStopped } from '../search.js';
import type { Attempt, Outcome, Search } from '../search.js';
import { Reducer } from './reducer.js';
import type { Candidate } from './reducer.js';

export interface Shrinking {
  scenario: Editable;
  /** Its run, to the end. */
  failure: SearchTrial;
  /** Those of its broken expectations that must stay broken. */
  kept: ExpectationResult[];
  /** It stops once the search has made this many runs. */
  mostRuns: number;
  /** If given, only the events from this one on are shrunk, and the network stays. */
  firstEvent?: number;
  /** How many runs it is still likely to take. */
  runsLeft(scenario: Editable): number;
}

export interface Shrunk {
  scenario: Editable;
  /** Its run, with a report; or the run that it began with, if it was interrupted. */
  trial: SearchTrial;
  minimal: boolean;
}

/** Too high, too low, or with no value at all. */
function sideOf({ actual, equals, min }: ExpectationResult): string {
  if (typeof actual !== 'number') return String(actual);
  return actual < (min ?? (typeof equals === 'number' ? equals : -Infinity)) ? 'low' : 'high';
}

/** Whether the run began, and if so whether its events were over before its time was. */
const courseOf = ({ durationSeconds, endedBy, message }: SearchTrial): string =>
  durationSeconds === null ? endedBy : String(endedBy === 'timeout' && message !== undefined);

export const withExpectations = (scenario: Editable, kept: readonly ExpectationResult[]): Editable => ({
  ...scenario,
  expect: filterKeys(scenario.expect as RawObject, (key) => kept.some(({ metric }) => metric === key)),
});

/** The shrunk scenario keeps the whole of its `expect`, as long as the network stays. */
export async function shrinkFailure(search: Search, task: Shrinking): Promise<Shrunk> {
  const { failure, kept, firstEvent, mostRuns } = task;
  const { derived } = search.subject.loader;
  const failsAlike = ({ trial }: Outcome): boolean =>
    courseOf(trial) === courseOf(failure) &&
    kept.every((own) =>
      trial.broken.some((each) => each.metric === own.metric && sideOf(each) === sideOf(own)),
    );
  const finished = (scenario: Editable): Editable =>
    firstEvent === undefined ? scenario : { ...scenario, expect: task.scenario.expect };

  const reduce = async (stop: StopRules): Promise<Shrunk> => {
    const attemptOf = (candidate: Candidate | null): Attempt | null => {
      const loaded = candidate && loadIfValid(derived, candidate.scenario);
      if (!loaded) return null;
      const { tried, scenario } = candidate;
      if (firstEvent === undefined) return { stage: 'shrink', tried, loaded, stop, file: scenario };
      const changes = filterKeys(scenario, (key) => ['events', 'timeout', 'expect'].includes(key));
      return { stage: 'shrink', tried, stop, ...search.withEvents(changes, loaded) };
    };
    const firstFailing = (candidates: Iterable<Candidate | null>): Promise<number> => {
      function* attempts(): Generator<Attempt | null> {
        for (const candidate of candidates) yield attemptOf(candidate);
      }
      search.expect(Math.min(task.runsLeft(reducer.scenario), mostRuns - search.trials.length));
      return search.first(attempts(), failsAlike, mostRuns);
    };
    const reducer: Reducer = new Reducer(withExpectations(task.scenario, kept), firstFailing, firstEvent);
    const stopped = await unlessStopped(() =>
      firstEvent === undefined ? reducer.reduceAll() : reducer.reduceEvents(),
    );
    const shrunk = { scenario: finished(reducer.scenario), trial: failure, minimal: stopped === null };
    search.expect(1);
    await unlessStopped(async () => {
      const last = { stage: 'result', tried: 'the shrunk scenario', label: 'result' };
      shrunk.trial = needed(await search.show({ ...last, loaded: derived(shrunk.scenario) })).trial;
    });
    return shrunk;
  };

  // Once a total has passed its bound the rest of a run cannot matter, unless another expectation is kept too.
  const overspent = kept.length === 1 && sideOf(kept[0]) === 'high';
  const hopeless = failure.metrics?.converged === false;
  const isTrue = ({ trial }: Shrunk): boolean => failsAlike({ trial, result: null, strain: null });
  const quick = await reduce({ overspent, hopeless });
  if (isTrue(quick)) return quick;
  // A run that looked hopeless has recovered; or in real time, the failure does not come every time.
  const sure = hopeless ? await reduce({ overspent, hopeless: false }) : quick;
  if (isTrue(sure)) return sure;
  search.notes.push('The shrunk scenario did not fail when it was run again, so it is given as it was.');
  return { scenario: task.scenario, trial: failure, minimal: false };
}
