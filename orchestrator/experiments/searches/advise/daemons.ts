/** What FRR and BIRD can take of a remedy, and the lines that give it to them. */

import type { RouterConfig } from '../../../../router-image/ospf/config.js';
import { birdConfig } from '../../../../router-image/peers/bird/config.js';
import { bfdStatements } from '../../../../router-image/peers/frr/bfd.js';
import { changesBetween, frrStatements } from '../../../../router-image/peers/frr/config.js';
import type { PeerKind, Plan } from '../../../model/plan.js';
import type { Remedy } from '../../../model/searches.js';
import { loadScenarioObject } from '../../../planner/load.js';
import { formatDuration } from '../../../schema/fields/quantities.js';
import { loadIfValid } from '../editable.js';
import type { Setting } from './settings.js';

/** A line, and those that open the blocks around it. */
interface Line {
  within: string[];
  line: string;
}

function birdLines(config: RouterConfig): Line[] {
  const within: string[] = [];
  return birdConfig(config)
    .split('\n')
    .flatMap((line) => {
      if (line.endsWith('{')) within.push(line.slice(0, -2));
      else if (line === '};') within.pop();
      else return line ? { within: [...within], line } : [];
      return [];
    });
}

interface Language {
  /** What takes a router from one configuration to the other. */
  changes(before: RouterConfig, after: RouterConfig): Line[];
  open(head: string): string;
  close: string;
  comment: string;
}

const LANGUAGES: Record<PeerKind, Language> = {
  frr: {
    changes: (before, after) => [
      ...changesBetween(bfdStatements(before), bfdStatements(after)),
      ...changesBetween(frrStatements(before, new Map()), frrStatements(after, new Map())),
    ],
    open: (head) => head,
    close: 'exit',
    comment: '!',
  },
  bird: {
    changes(before, after) {
      const [held, wanted] = [before, after].map(birdLines);
      const lacking = (lines: Line[], from: Line[]): Line[] => {
        const texts = new Set(from.map((each) => JSON.stringify(each)));
        return lines.filter((each) => !texts.has(JSON.stringify(each)));
      };
      const added = lacking(wanted, held);
      const headOf = ({ within, line }: Line): string => [...within, line.split(' ')[0]].join();
      const replaced = new Set(added.map(headOf));
      const removed = lacking(held, wanted).filter((each) => !replaced.has(headOf(each)));
      return [...removed.map(({ within, line }) => ({ within, line: `# remove: ${line}` })), ...added];
    },
    open: (head) => `${head} {`,
    close: '};',
    comment: '#',
  },
};

/** The values that the daemon takes and honours. One that the planner warns of is left out. */
export function settingsOfDaemon(kind: PeerKind, settings: readonly Setting[], { routers }: Plan): Setting[] {
  const helloInterval = formatDuration(routers[0].config.interfaces.at(0)?.settings.helloIntervalMs ?? 1000);
  const takes = (ospf: object): boolean => {
    const timers = 'deadInterval' in ospf ? { helloInterval } : {};
    const defaults = { router: { kind, ospf: { ...timers, ...ospf } } };
    const scenario = { topology: { generate: 'line', routers: 2 }, defaults, startTimeout: '1d' };
    return loadIfValid(loadScenarioObject, scenario)?.warnings.length === 0;
  };
  return settings
    .map((setting) => ({ ...setting, values: setting.values.filter(takes) }))
    .filter(({ values }) => values.length > 0);
}

function nested(
  lines: readonly Line[],
  language: Language,
  commentOn: (head: string) => string | null,
): string[] {
  const text: string[] = [];
  const put = (depth: number, line: string): number => text.push('  '.repeat(depth) + line);
  let open: string[] = [];
  for (const { within, line } of [...lines, { within: [], line: '' }]) {
    const differs = open.findIndex((head, depth) => within[depth] !== head);
    const shared = differs < 0 ? open.length : differs;
    for (let depth = open.length - 1; depth >= shared; depth--) put(depth, language.close);
    within.slice(shared).forEach((head, turn) => {
      const comment = commentOn(head);
      if (comment) put(shared + turn, `${language.comment} ${comment}`);
      put(shared + turn, language.open(head));
    });
    if (line) put(within.length, line);
    open = within;
  }
  return text;
}

/** Routers that need the same lines are listed together. Interfaces have stormlab's names, under those of their links. */
export function configOf(kind: PeerKind, before: Plan, after: Plan): NonNullable<Remedy['config']> {
  const linkOf = new Map(
    after.links.flatMap(({ name, ends }) =>
      ends.map((end) => [
        `${end.router} ${after.routers[end.router].config.interfaces[end.interface].name}`,
        name,
      ]),
    ),
  );
  const groups = new Map<string, { routers: string[]; lines: string[] }>();
  after.routers.forEach(({ name, config }, router) => {
    const changes = LANGUAGES[kind].changes(before.routers[router].config, config);
    const lines = nested(changes, LANGUAGES[kind], (head) => {
      const link = linkOf.get(`${router} ${/^interface "?([^"]+)/.exec(head)?.[1]}`);
      return link === undefined ? null : `link ${link}`;
    });
    if (lines.length === 0) return;
    const group = groups.get(lines.join('\n')) ?? { routers: [], lines };
    groups.set(lines.join('\n'), group);
    group.routers.push(name);
  });
  return [...groups.values()];
}
