import type { ScenarioSize, ShrinkResult } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import { expectationLine } from '../verdict.js';
import { recoverySection, runsIn, shellWord } from './account.js';
import type { Account } from './account.js';

const inWords = ({ events, routers, links }: ScenarioSize): string =>
  `${counted(events, 'event')}, ${counted(routers, 'router')} and ${counted(links, 'link')}`;

export function shrinkAccount(result: ShrinkResult): Account {
  const { scenario, before, after, minimal, events, broken, page, recovery } = result;
  if (scenario === null) return { verdict: 'Nothing was shrunk.', sections: [], cases: [] };
  const lines = broken.map(expectationLine);
  return {
    verdict:
      `Shrunk from ${inWords(before)} to ${inWords(after)}, in ${runsIn(result)}.` +
      (minimal ? '' : ' Some steps were left untried, so it may shrink further.'),
    sections: [
      {
        title: 'What is left of the events',
        lines: events.length > 0 ? events : ['None: it fails without any.'],
      },
      {
        title: 'What breaks',
        lines: [...lines, ...(page ? [{ text: 'The run that fails', path: page }] : [])],
      },
      ...recoverySection(recovery, 'the scenario as it was given'),
      { title: 'To repeat it', code: [`stormlab run ${shellWord(scenario)} --runtime ${result.runtime}`] },
    ],
    cases: [{ name: 'the shrunk scenario fails as the given one did' }],
  };
}
