/** What is worth knowing beside the remedies: what no setting can mend, and what else would. */

import type { Remedy } from '../../../model/searches.js';
import { duration, formatDuration } from '../../../schema/fields/quantities.js';
import { listed } from '../../../schema/wording.js';
import { loadIfValid } from '../editable.js';
import type { Search } from '../search.js';
import type { Given } from './judge.js';

const DRAIN_AHEAD_MS = 10_000;

/** A drain is an event, and so no remedy. But where an outage is planned, it is what an operator would do. */
async function drainHint(search: Search, { subject, outcome }: Given): Promise<string | false> {
  const { scenario, plan, loader, runtime } = subject;
  const stops = scenario.events.filter(({ type }) => type === 'router-down');
  if (outcome.trial.status !== 'failed' || stops.length === 0) return false;
  const later = (time: unknown): string => formatDuration(duration().read(time ?? 0) + DRAIN_AHEAD_MS);
  const loaded = loadIfValid(loader.derived, {
    ...scenario,
    ...Object.fromEntries(
      ['timeout', 'duration'].flatMap((key) => (scenario[key] ? [[key, later(scenario[key])]] : [])),
    ),
    events: [
      ...stops.map(({ at = '0s', routers }) => ({ at, type: 'drain', routers })),
      ...scenario.events.map((event) => ({ ...event, at: later(event.at) })),
    ],
  });
  if (!loaded) return false;
  const { trial } = await search.run({
    stage: 'drain',
    tried: 'a drain first',
    loaded,
    runtime: runtime.name,
  });
  const routers = listed([...new Set(stops.flatMap((event) => event.routers as string[]))]);
  return (
    trial.status === 'passed' &&
    `If the outage in ${plan.name} is planned, no setting need change: it also passes with a "drain" event for ` +
      `${routers}, ${formatDuration(DRAIN_AHEAD_MS)} ahead.`
  );
}

export async function hintsFor(
  search: Search,
  givens: readonly Given[],
  remedies: readonly Remedy[],
): Promise<string[]> {
  const hints = givens.map(
    ({ subject: { plan }, outcome: { trial } }) =>
      remedies.length === 0 &&
      (trial.metrics?.peakRoutersIsolated ?? 0) > 0 &&
      `In ${plan.name}, routers are left with no link to the rest. What they lose by that takes another link, not a setting.`,
  );
  if (remedies.some(({ confirmed: { without } }) => without.passed === without.runs))
    hints.push(
      'The fresh seeds pass with no change too, so they show only that a remedy does no harm. Raise --repeat.',
    );
  for (const given of givens) hints.push(await drainHint(search, given));
  return hints.filter((hint) => hint !== false);
}
