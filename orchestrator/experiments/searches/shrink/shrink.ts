/** The smallest scenario that still fails the same expectations. */

import { InputError } from '../../../errors.js';
import type { ScenarioSize, ShrinkResult } from '../../../model/searches.js';
import { listed } from '../../../schema/wording.js';
import { MOST_RUNS, checkCount } from '../../series/cases.js';
import type { Editable } from '../editable.js';
import { chosen } from '../flags.js';
import { recoveryOf } from '../recovery.js';
import { needed, unlessStopped, withSearch } from '../search.js';
import type { SearchOptions } from '../search.js';
import { checkSize, openSubject } from '../subject.js';
import { shrinkFailure } from './same-failure.js';

export interface ShrinkOptions extends SearchOptions {
  /** The most runs. 500. */
  budget?: number;
  /** The one expectation that must go on failing. By default all that fail. */
  expectation?: string;
}

const sizeOf = ({ events, topology }: Editable): ScenarioSize => ({
  events: events.length,
  routers: topology.routers.length,
  links: topology.links.length + topology.lans.length,
});

/** Each halving of the parts takes a few runs, and each event some more for its sizes and times. */
function likelyRuns(scenario: Editable): number {
  const { events, routers, links } = sizeOf(scenario);
  return Math.ceil(5 * Math.min(events, 4) + 4 * Math.log2(1 + events + routers + links));
}

export async function shrink(
  given: string | object,
  options: ShrinkOptions = {},
): Promise<{ result: ShrinkResult; folder: string }> {
  const { budget = 500 } = options;
  checkCount('budget', budget, 1, MOST_RUNS);
  const subject = await openSubject(given, options, { expect: 'there is no failure to keep' });
  const { scenario, plan, loader, runtime } = subject;
  const metrics = plan.expectations.map(({ metric }) => metric);
  const wanted =
    options.expectation === undefined ? null : chosen('--expectation', options.expectation, metrics);
  checkSize(runtime, plan, Math.min(budget, likelyRuns(scenario)), options, 'Give a smaller --budget.');
  return withSearch<ShrinkResult>(
    { kind: 'shrink', subjects: [subject], given: [given], request: [budget, wanted], useful: 8 },
    options,
    async (search) => {
      const found: Omit<ShrinkResult, keyof ReturnType<typeof search.heading>> = {
        kind: 'shrink',
        scenario: null,
        before: sizeOf(scenario),
        after: sizeOf(scenario),
        minimal: false,
        events: [],
        broken: [],
        page: null,
        recovery: null,
      };
      await unlessStopped(async () => {
        search.expect(likelyRuns(scenario));
        const loaded = loader.derived(scenario);
        const { trial: failure } = needed(
          await search.run({ stage: 'given', tried: 'the scenario', loaded }),
        );
        const kept = failure.broken.filter(({ metric }) => metric === (wanted ?? metric));
        if (kept.length === 0) {
          throw new InputError(
            `${plan.name} does not fail with seed ${plan.seed}: ${listed(wanted ? [wanted] : metrics)} held, ` +
              'so there is nothing to shrink. `stormlab hunt` searches for a failure.',
          );
        }
        const task = { scenario, failure, kept, mostRuns: budget, runsLeft: likelyRuns };
        const { scenario: smallest, trial, minimal } = await shrinkFailure(search, task);
        Object.assign(found, {
          scenario: search.writeScenario('shrunk.json', smallest),
          after: sizeOf(smallest),
          minimal,
          events: search.describe(smallest),
          broken: trial.broken,
          page: trial.page ?? null,
        });
        found.recovery = await recoveryOf(search, subject, scenario, failure);
      });
      return { ...found, ...search.heading('passed') };
    },
  );
}
