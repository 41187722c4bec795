import type { Coverage, HuntResult, NearMiss } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import { expectationLine, formatSeconds } from '../verdict.js';
import { percent, recoverySection, runsIn, shellWord } from './account.js';
import type { Account, Section } from './account.js';

export const MARGINS = {
  expectation: 'Nearest expectation',
  silence: 'Longest silence',
  queue: 'Deepest queue',
} as const;

/** Less than this is no near miss. */
export const LEAST_NEAR = 0.02;

export const nearnessOf = ({ expectation, silence, queue }: NearMiss): number =>
  Math.max(expectation, silence, queue);

const TARGETS: Record<Coverage['type'], string> = {
  'link-down': 'links',
  'router-down': 'routers',
  flap: 'links and routers',
  'inject-externals': 'routers',
  refresh: 'routers',
};

function coverageOf({ covered, bounds }: HuntResult): Section {
  const { atOnce, withinSeconds, mostRoutes, mostFlaps, carrier, faults } = bounds;
  const limits = [
    `Up to ${counted(atOnce, 'fault')} in a run, starting within ${formatSeconds(withinSeconds)}`,
    faults.includes('inject-externals') && `up to ${counted(mostRoutes, 'route')} in a leak`,
    faults.includes('flap') && `up to ${counted(mostFlaps, 'flap')}`,
    { lost: 'links lose carrier', kept: 'links keep carrier', both: 'links lose carrier or keep it' }[
      carrier
    ],
  ];
  return {
    title: 'What was covered',
    table: {
      head: ['Fault', 'Tried on', 'Runs'],
      rows: covered.map(({ type, runs, tried, of }) => [
        type,
        `${tried} of ${of} ${TARGETS[type]}`,
        String(runs),
      ]),
      left: 2,
      file: 'hunt.json',
      shown: covered.length,
    },
    lines: [`${limits.filter(Boolean).join('; ')}.`],
  };
}

function nearMissesOf({ nearMisses }: HuntResult): Section[] {
  const nearest = nearMisses
    .filter((each) => nearnessOf(each) >= LEAST_NEAR)
    .sort((a, b) => nearnessOf(b) - nearnessOf(a));
  if (nearest.length === 0) return [];
  const margins = Object.keys(MARGINS) as (keyof typeof MARGINS)[];
  return [
    {
      title: 'Nearest misses, as shares of what would be too much',
      table: {
        head: ['Faults', ...Object.values(MARGINS)],
        rows: nearest
          .slice(0, 20)
          .map((each) => [each.tried, ...margins.map((margin) => percent(each[margin]))]),
        left: 1,
        file: 'hunt.json',
        shown: 3,
      },
    },
  ];
}

export function huntAccount(result: HuntResult): Account {
  const { found, faults, broken, scenario, page, recovery } = result;
  const name = 'no fault that was tried breaks an expectation';
  if (!found || scenario === null) {
    return {
      verdict: `No failure was found in ${runsIn(result)}. That does not show that there is none.`,
      sections: [coverageOf(result), ...nearMissesOf(result)],
      cases: [{ name }],
    };
  }
  const lines = broken.map(expectationLine);
  return {
    verdict:
      faults.length === 0
        ? 'The scenario breaks an expectation with no fault added.'
        : `A failure was found in ${runsIn(result)}.`,
    sections: [
      ...(faults.length > 0 ? [{ title: 'The faults, shrunk', lines: faults }] : []),
      {
        title: 'What breaks',
        lines: [...lines, ...(page ? [{ text: 'The run that fails', path: page }] : [])],
      },
      ...recoverySection(recovery),
      {
        title: 'To repeat it, to shrink the network too, and to mend it',
        code: ['run', 'shrink', 'advise'].map(
          (command) => `stormlab ${command} ${shellWord(scenario)} --runtime ${result.runtime}`,
        ),
      },
      coverageOf(result),
    ],
    cases: [{ name, failure: [...faults, ...lines].join('; ') }],
  };
}
