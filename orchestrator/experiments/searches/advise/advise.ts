/** The fewest changes of settings that make the given scenarios pass, each confirmed on fresh seeds and priced. */

import { InputError } from '../../../errors.js';
import type { Metrics } from '../../../model/metrics.js';
import type { PeerKind } from '../../../model/plan.js';
import { ROUTER_KINDS, ROUTER_KIND_NAMES, isPeer } from '../../../model/router-kinds/index.js';
import { inVirtualTime } from '../../../model/runtimes.js';
import type { AdviseResult, Remedy } from '../../../model/searches.js';
import { listed } from '../../../schema/wording.js';
import { MOST_RUNS, checkCount } from '../../series/cases.js';
import { chosen } from '../flags.js';
import { Graph } from '../graph.js';
import { recoveryOf } from '../recovery.js';
import { needed, unlessStopped, withSearch } from '../search.js';
import type { Search, SearchOptions } from '../search.js';
import { checkSize, openSubject } from '../subject.js';
import type { Subject } from '../subject.js';
import { keysOf } from './changes.js';
import type { Change } from './changes.js';
import { configOf, settingsOfDaemon } from './daemons.js';
import { fewestChanges, narrowed, relaxed } from './fewest.js';
import { hintsFor } from './hints.js';
import { Judge } from './judge.js';
import type { Given, Test } from './judge.js';
import { costOf, priceOf } from './price.js';
import type { Price } from './price.js';
import { settingsFor } from './settings.js';
import type { Setting } from './settings.js';

export interface AdviseOptions extends SearchOptions {
  /** Keeps to the settings that this daemon has, and gives its lines. */
  for?: PeerKind;
  /** The most runs of the search. Confirming and pricing take some more. 400. */
  budget?: number;
  /** How many fresh seeds confirm a remedy: 5, or 2 in real time. */
  repeat?: number;
  /** How many remedies to give at most. 3. */
  remedies?: number;
  /** Makes each change on all routers, and does not look for fewer. */
  everywhere?: boolean;
}

/** A file's path or an object, with any options that it has to itself. */
export interface Advised extends Pick<SearchOptions, 'sets' | 'seed' | 'trust'> {
  given: string | object;
}

type Rules = Required<Pick<AdviseOptions, 'budget' | 'repeat' | 'remedies' | 'everywhere'>> & {
  for: PeerKind | null;
};

/** How many of the combinations that pass are priced. */
const MOST_PRICED = 12;
/** How often the search starts again with seeds on which its remedies failed. */
const MOST_ROUNDS = 4;

const namesOf = ({ plan: { routers, links } }: Subject): string =>
  JSON.stringify([routers, links].map((all) => all.map(({ name }) => name)));

const caveatsOf = (changes: readonly Change[]): string[] =>
  changes.flatMap(({ setting }) => setting.caveat ?? []);

class Adviser {
  readonly remedies: Remedy[] = [];
  atOnce = 0;
  private readonly graph: Graph;
  private readonly ranks = new Map<Remedy, number[]>();

  constructor(
    private readonly search: Search,
    private readonly judge: Judge,
    private readonly rules: Rules,
  ) {
    this.graph = new Graph(judge.tests[0].given.subject);
  }

  async find(settings: readonly Setting[]): Promise<void> {
    const { search, judge, rules } = this;
    for (let round = 0; round < MOST_ROUNDS && this.remedies.length === 0; round++) {
      search.expect(Math.min(2 * settings.length, judge.runsLeft) + rules.remedies * (rules.repeat + 12));
      const passing = await fewestChanges(
        judge,
        settings,
        (size) => (this.atOnce = Math.max(this.atOnce, size)),
      );
      if (passing.length === 0) return;
      search.expect(4 * Math.min(passing.length, MOST_PRICED) + rules.remedies * (rules.repeat + 8));
      const priced: { changes: Change[]; rank: number[] }[] = [];
      for (const found of passing.slice(0, MOST_PRICED)) {
        const changes = await relaxed(judge, found);
        priced.push({ changes, rank: rankOf(changes, await priceOf(search, judge, this.graph, changes)) });
      }
      const turns = Array.from({ length: rules.repeat }, (_, turn) => 1 + round * rules.repeat + turn);
      const fresh = judge.givens.flatMap((given) =>
        turns.map((turn) => ({ given, seed: (given.subject.plan.seed + turn) % 2 ** 32 })),
      );
      const refuting = new Set<Test>();
      for (const { changes } of priced.sort((a, b) => compare(a.rank, b.rank))) {
        if (this.remedies.length === rules.remedies) break;
        const failed = await this.confirm(changes, fresh);
        if (failed) refuting.add(failed);
      }
      judge.tests.push(...refuting);
    }
    if (this.remedies.length === 0)
      search.notes.push('Some changes passed with the seeds of the search, but none with fresh ones.');
  }

  /** Adds the remedy, or gives a test that it fails. */
  private async confirm(everywhere: Change[], fresh: Test[]): Promise<Test | undefined> {
    const { search, judge, graph, rules } = this;
    const failing = async (changes: Change[], tests: Test[]): Promise<Test[]> => {
      const outcomes = await judge.run(
        'confirm',
        tests.map((test) => ({ test, changes })),
      );
      return tests.filter((_, index) => outcomes[index]?.trial.status !== 'passed');
    };
    const [failed] = await failing(everywhere, fresh);
    if (failed) return failed;
    const isOneNetwork = new Set(judge.givens.map(({ subject }) => namesOf(subject))).size === 1;
    const few = rules.everywhere || !isOneNetwork ? everywhere : await narrowed(judge, graph, everywhere);
    const changes = (await failing(few, fresh)).length === 0 ? few : everywhere;

    const controls = fresh.filter(({ given }) => given.outcome.trial.status === 'failed');
    const passed = controls.length - (await failing([], controls)).length;
    const [first] = judge.tests;
    const [outcome] = await judge.run('confirm', [{ test: first, changes }]);
    const [before, after] = [[], changes].map((some) => judge.loadKnown(first, some).plan);
    const scenarios = judge.givens.map(({ subject }) => subject.scenario);
    const remedy: Remedy = {
      sets: judge.setsOf(changes),
      everywhere: judge.setsOf(everywhere),
      changes: changes.map((change) => ({
        ospf: keysOf(change, scenarios),
        ...(change.only && { [change.setting.ofLinks ? 'links' : 'routers']: change.only }),
      })),
      metrics: outcome?.trial.metrics as Metrics,
      folder: outcome?.trial.folder ?? null,
      confirmed: {
        seeds: [...new Set(fresh.map(({ seed }) => seed))],
        runs: fresh.length,
        without: { runs: controls.length, passed },
      },
      price: await priceOf(search, judge, graph, changes),
      caveats: caveatsOf(changes),
      ...(rules.for && { config: configOf(rules.for, before, after) }),
    };
    this.ranks.set(remedy, rankOf(changes, remedy.price));
    this.remedies.push(remedy);
    this.remedies.sort((a, b) => compare(this.ranks.get(a) ?? [], this.ranks.get(b) ?? []));
    return undefined;
  }
}

/** The fewest changes, the fewest caveats, the lowest price, and the fewest routers and links. */
const rankOf = (changes: readonly Change[], price: Price): number[] => [
  changes.length,
  caveatsOf(changes).length,
  costOf(price),
  changes.reduce((sum, { only }) => sum + (only?.length ?? 1e6), 0),
];

const compare = (a: readonly number[], b: readonly number[]): number =>
  a.map((each, index) => each - b[index]).find((difference) => difference !== 0) ?? 0;

async function runGivens(search: Search, subjects: readonly Subject[]): Promise<Given[]> {
  search.expect(subjects.length);
  const outcomes = await search.all(subjects, ({ plan, scenario, loader, runtime }) => ({
    stage: 'given',
    tried: plan.name,
    loaded: loader.derived(scenario),
    runtime: runtime.name,
  }));
  if (outcomes.map(needed).every(({ trial }) => trial.status === 'passed')) {
    const names = listed(subjects.map(({ plan }) => plan.name));
    throw new InputError(
      `${names} ${subjects.length > 1 ? 'do' : 'does'} not fail: every expectation held, so there is nothing to ` +
        'mend. `stormlab hunt` searches for a failure.',
    );
  }
  return subjects.map((subject, index) => ({ subject, outcome: outcomes[index] }));
}

export async function advise(
  scenarios: readonly Advised[],
  options: AdviseOptions = {},
): Promise<{ result: AdviseResult; folder: string }> {
  const given = scenarios.map((each) => each.given);
  if (given.length === 0) throw new InputError('Give at least one scenario.');
  const daemon =
    options.for === undefined ? null : chosen('--for', options.for, ROUTER_KIND_NAMES.filter(isPeer));
  const subjects: Subject[] = [];
  for (const each of scenarios)
    subjects.push(
      await openSubject(each.given, { ...options, ...each }, { expect: 'there is nothing to mend' }),
    );
  const isSimulated = subjects.every(({ runtime }) => inVirtualTime(runtime.name));
  const { budget = 400, repeat = isSimulated ? 5 : 2, remedies = 3, everywhere = false } = options;
  checkCount('budget', budget, 1, MOST_RUNS);
  checkCount('repeat', repeat, 1, 100);
  checkCount('remedies', remedies, 1, MOST_PRICED);
  const rules = { for: daemon, budget, repeat, remedies, everywhere };
  const kinds = subjects.flatMap(({ plan }) => plan.routers.map(({ kind }) => kind)).filter(isPeer);
  const settings = [...new Set(daemon ? [daemon, ...kinds] : kinds)].reduce(
    (some, kind) => settingsOfDaemon(kind, some, subjects[0].plan),
    settingsFor(subjects.map(({ plan }) => plan)),
  );
  const values = settings.reduce((sum, setting) => sum + setting.values.length, 0);
  for (const { runtime, plan } of subjects)
    checkSize(
      runtime,
      plan,
      Math.min(budget, values) + remedies * repeat,
      options,
      'Give a smaller --budget, or shrink the scenario first.',
    );

  return withSearch<AdviseResult>(
    { kind: 'advise', subjects, given, request: rules, useful: settings.length },
    options,
    async (search) => {
      const found: Pick<AdviseResult, 'scenarios' | 'remedies'> = { scenarios: [], remedies: [] };
      const tried = { settings: [...new Set(settings.map(({ key }) => key))], atOnce: 0 };
      await unlessStopped(async () => {
        const givens = await runGivens(search, subjects);
        for (const { subject, outcome } of givens) {
          const recovery = await recoveryOf(search, subject, subject.scenario, outcome.trial);
          found.scenarios.push({ name: subject.plan.name, broken: outcome.trial.broken, recovery });
        }
        const adviser = new Adviser(search, new Judge(search, givens, budget), rules);
        found.remedies = adviser.remedies;
        const stopped = await unlessStopped(() => adviser.find(settings));
        if (stopped === 'budget')
          search.notes.push('The budget ran out before every combination had been tried. Raise --budget.');
        tried.atOnce = adviser.atOnce;
        if (stopped !== 'interrupted')
          search.notes.push(...(await hintsFor(search, givens, adviser.remedies)));
      });
      if (daemon && kinds.length === 0 && found.remedies.length > 0) {
        search.notes.push(
          `These were found with stormlab's own router. To try one on ${ROUTER_KINDS[daemon].title} itself, run the ` +
            `scenario with its flags and --set defaults.router.kind=${daemon} --runtime docker.`,
        );
      }
      const heading = search.heading(found.remedies.length > 0 ? 'passed' : 'failed');
      return { kind: 'advise', ...found, for: daemon, budget, tried, ...heading };
    },
  );
}
