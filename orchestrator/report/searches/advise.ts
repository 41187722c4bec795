import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { AdviseResult, QuietFigures, Remedy } from '../../model/searches.js';
import { textOfValue } from '../../model/series-labels.js';
import { counted } from '../../schema/limits.js';
import { listed } from '../../schema/wording.js';
import { expectationLine, formatSeconds } from '../verdict.js';
import { recoverySection, runsIn, shellWord } from './account.js';
import type { Account, Section } from './account.js';

const FIGURES: Record<keyof QuietFigures, string> = {
  packetsPerSecond: 'Packets a second, at rest',
  silentCutSeconds: 'Rerouting after a silent cut',
  cutSeconds: 'Rerouting after a loss of carrier',
  floodSeconds: 'Flooding 100 new routes',
};
const MOST_ROUTERS_CONFIGURED = 4;

function inWords({ changes }: Remedy): string {
  return changes
    .map(({ ospf, routers, links }) => {
      const keys = Object.entries(ospf).map(([key, value]) => `${key} ${textOfValue(value)}`);
      const names = routers ?? links;
      const where = names
        ? `${links ? 'link' : 'router'}${names.length > 1 ? 's' : ''} ${listed(names)}`
        : 'all routers';
      return `${keys.join(' and ')} on ${where}`;
    })
    .join('; ');
}

const flagsOf = (sets: readonly string[]): string => sets.map((set) => `--set ${shellWord(set)}`).join(' ');

function sectionsOf(remedy: Remedy, index: number, { for: daemon }: AdviseResult): Section[] {
  const { sets, everywhere, confirmed, price, caveats, config = [] } = remedy;
  const figure = (name: keyof QuietFigures, value: number | null): string =>
    value === null ? '-' : name === 'packetsPerSecond' ? value.toLocaleString('en-US') : formatSeconds(value);
  const rows = (Object.keys(FIGURES) as (keyof QuietFigures)[]).map((name) => [
    FIGURES[name],
    figure(name, price.before[name]),
    figure(name, price.after[name]),
  ]);
  const { runs, without } = confirmed;
  const more = config.slice(MOST_ROUTERS_CONFIGURED).flatMap(({ routers }) => routers).length;
  return [
    {
      title: `${index + 1}. ${inWords(remedy)}`,
      code: [flagsOf(sets)],
      table: {
        head: ['On a quiet network', 'Now', 'With it'],
        rows,
        left: 1,
        file: 'remedies.csv',
        shown: rows.length,
      },
      lines: [
        `It passed ${runs} of ${counted(runs, 'run')} with fresh seeds. Without it, ${without.passed} of ${without.runs} passed.`,
        ...caveats,
        ...(everywhere.join() === sets.join()
          ? []
          : [`It also passes on all routers: ${flagsOf(everywhere)}`]),
      ],
    },
    ...config.slice(0, MOST_ROUTERS_CONFIGURED).map(({ routers, lines }, turn) => ({
      title: `Remedy ${index + 1} for ${daemon && ROUTER_KINDS[daemon].title} on ${listed(routers)}`,
      code: lines,
      ...(more > 0 &&
        turn === MOST_ROUTERS_CONFIGURED - 1 && {
          lines: [`The lines for ${counted(more, 'more router')} are in advise.json.`],
        }),
    })),
  ];
}

export function adviseAccount(result: AdviseResult): Account {
  const { scenarios, remedies, tried } = result;
  const several = scenarios.length > 1;
  const broken = scenarios.flatMap(({ name, broken: own }) =>
    own.map((each) => `${several ? `${name}: ` : ''}${expectationLine(each)}`),
  );
  const verdict =
    remedies.length > 0
      ? `The cheapest remedy found is ${inWords(remedies[0])}.`
      : `No remedy was found in ${runsIn(result)}.`;
  const covered = {
    title: 'What was tried',
    lines: [`${listed(tried.settings, Infinity)}; up to ${tried.atOnce} of them at once.`],
  };
  return {
    verdict,
    sections: [
      ...(broken.length > 0 ? [{ title: 'What breaks', lines: broken }] : []),
      ...scenarios.flatMap(({ name, recovery }) => recoverySection(recovery, several ? name : '')),
      ...remedies.flatMap((remedy, index) => sectionsOf(remedy, index, result)),
      ...(remedies.length === 0 && tried.atOnce > 0 ? [covered] : []),
    ],
    cases: [{ name: 'a change of settings mends it', ...(remedies.length === 0 && { failure: verdict }) }],
  };
}
