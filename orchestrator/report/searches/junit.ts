import type { SearchResult } from '../../model/searches.js';
import { junitSuite } from '../junit.js';
import { accountOf, searchNotes } from './index.js';

/** A suite with one case for the search itself and one for each of its findings. */
export function searchJunit(result: SearchResult): string {
  const { verdict, cases } = accountOf(result);
  const cutShort = result.status === 'error' || result.status === 'interrupted';
  const { name, kind, runtime, seed, runs } = result;
  return junitSuite({
    name: `${name} ${kind}`,
    properties: { runtime, seed, runs },
    cases: [{ name: 'runs to its end', ...(cutShort && { error: verdict }) }, ...cases],
    details: [],
    output: [verdict, ...searchNotes(result)],
  });
}
