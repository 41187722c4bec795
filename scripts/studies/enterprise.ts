/** The enterprise case study: runs its scenario and three short variants, prints its tables and draws its figures. */

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runToFolder } from '../../orchestrator/experiments/run-to-folder.js';
import type { Analysis, HeavyHitter, LanRoles } from '../../orchestrator/monitor/analysis/analysis.js';
import {
  episodesSvg,
  phasesSvg,
  spectraSvg,
  timelineSvg,
} from '../../orchestrator/monitor/output/figures.js';
import { duration, percent, whole } from '../../orchestrator/monitor/output/wording.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import type { Plan } from '../../orchestrator/model/plan.js';
import type { RawObject } from '../../orchestrator/schema/raw.js';

const SCENARIO = join(PACKAGE_ROOT, 'scenarios/studies/enterprise.json');
const RUNS = join(PACKAGE_ROOT, 'runs/studies');
const FIGURES = join(PACKAGE_ROOT, 'docs/figures');
const BORDERS = ['r1', 'r2'];
const PLANTED = { internal: 'r3', external: 'r70' };

interface Outcome {
  plan: Plan;
  analysis: Analysis;
}

const base = JSON.parse(readFileSync(SCENARIO, 'utf8')) as RawObject & {
  overrides: RawObject[];
  monitors: { lan: string }[];
};
const firstLans = base.monitors.map(({ lan }) => lan).filter((lan) => lan.endsWith('lan1'));

async function run(name: string, changes: RawObject): Promise<Outcome> {
  console.error(`Running ${name}`);
  const scenario = loadScenarioObject({ ...base, name, ...changes });
  const { result, folder } = await runToFolder(scenario, {
    runtime: simRuntime,
    out: join(RUNS, name),
    force: true,
  });
  if (result.status !== 'passed') throw new Error(`${name} did not pass. See ${folder}.`);
  return {
    plan: scenario.plan,
    analysis: JSON.parse(readFileSync(join(folder, 'monitor.json'), 'utf8')) as Analysis,
  };
}

function print(title: string, head: string[], rows: (string | number)[][]): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}

function lanOf({ vantages }: Analysis, name: string): LanRoles & { duplicates: number } {
  const vantage = vantages.find((each) => each.vantage === name);
  if (!vantage?.lan) throw new Error(`No election was heard on ${name}`);
  return { ...vantage.lan, duplicates: vantage.lsas.duplicate };
}

function printRefreshes({ plan, analysis }: Outcome): void {
  print(
    'Predicted and counted refreshes',
    ['area', 'LSAs', 'predicted an hour', 'counted', 'difference'],
    analysis.refresh.predictions.map(({ area, lsas, predictedPerHour, countedPerHour }) => [
      area,
      whole(lsas),
      predictedPerHour.toFixed(1),
      (countedPerHour ?? NaN).toFixed(1),
      percent((countedPerHour ?? NaN) / predictedPerHour - 1).replace('-0.0%', '0.0%'),
    ]),
  );
  const found = new Map(analysis.routers.map(({ name, refresh }) => [name, refresh]));
  print(
    'Refresh strategies',
    ['strategy', 'routers', 'sorted rightly', 'mean period', 'peak, cycles an hour'],
    ['sweep', 'group'].map((strategy) => {
      const members = plan.routers.filter(({ config }) => config.settings.refresh.strategy === strategy);
      const right = members
        .flatMap(({ name }) => found.get(name) ?? [])
        .filter((each) => each.strategy === strategy);
      const period = right.reduce((sum, each) => sum + (each.periodSeconds ?? 0), 0) / right.length;
      const peak = analysis.refresh.spectra.find((each) => each.strategy === strategy)?.peakCyclesPerHour;
      return [strategy, members.length, right.length, duration(period), peak?.toFixed(3) ?? 'none'];
    }),
  );
}

/** The analysis has had only LSAs. The plan is used here, to mark it. */
function printFaults({ plan, analysis }: Outcome): void {
  const rows = (['internal', 'external'] as const).map((scope) => {
    const [top, next]: (HeavyHitter | undefined)[] = analysis.changes.heavyHitters.filter(
      (each) => each.scope === scope && (scope === 'external' || each.area === '0.0.0.0'),
    );
    const router = plan.routers.findIndex(({ name }) => name === PLANTED[scope]);
    const startsMs = new Map<number, number>();
    for (const { event, atMs, action } of plan.actions) {
      if ('router' in action && action.router === router && !startsMs.has(event)) startsMs.set(event, atMs);
    }
    const lagsSeconds = [...startsMs.values()].map(
      (atMs, index) => (top?.episodes.at(index)?.fromSeconds ?? NaN) - atMs / 1000,
    );
    const words = (hitter?: HeavyHitter): string =>
      hitter ? `${hitter.name}: ${whole(hitter.lsas)} LSAs, ${percent(hitter.share)}` : 'none';
    return [
      `${scope}: ${PLANTED[scope]}`,
      words(top),
      `${top?.episodes.length ?? 0} of ${startsMs.size}`,
      duration(Math.max(...lagsSeconds.map(Math.abs))),
      words(next),
    ];
  });
  print(
    'Planted faults',
    ['planted', 'ranked first', 'episodes found', 'worst error of a start', 'ranked second'],
    rows,
  );
}

function printDuplicates({ analysis }: Outcome): void {
  print(
    'Duplicates on LAN 1',
    ['LAN', 'roles of the pair', 'duplicates', 'of LSAs originated on LAN 2', 'of those originated on LAN 1'],
    firstLans.map((name) => {
      const { entrances, duplicates, origins } = lanOf(analysis, name);
      const shares = [origins.elsewhere, origins.lan].map(({ duplicated, instances }) =>
        percent(duplicated / instances),
      );
      return [name, entrances.map(({ role }) => role).join(', '), whole(duplicates), ...shares];
    }),
  );
}

function printRemedy(before: Analysis, after: Analysis): void {
  print(
    'Priority 0 on the pair',
    ['LAN', 'roles before', 'duplicates before', 'after', 'delay from LAN 2 before', 'after'],
    firstLans.map((name) => {
      const both = [before, after].map((analysis) => lanOf(analysis, name));
      return [
        name,
        both[0].entrances.map(({ role }) => role).join(', '),
        ...both.map(({ duplicates }) => whole(duplicates)),
        ...both.map(({ origins }) => `${origins.elsewhere.meanLagMs?.toFixed(2)} ms`),
      ];
    }),
  );
}

const quiet = { events: [], duration: '2h' };
const bothLans = {
  ...quiet,
  monitors: firstLans.flatMap((lan) => [{ lan }, { lan: lan.replace('lan1', 'lan2') }]),
};
const overridden = (...more: RawObject[]): RawObject => ({ overrides: [...base.overrides, ...more] });

const main = await run('enterprise', {});
const together = await run('enterprise-synchronised', {
  ...quiet,
  ...overridden({ routers: 'all', ospf: { refresh: 'per-lsa', spreadRefresh: false } }),
});
const before = await run('enterprise-both-lans', bothLans);
const after = await run('enterprise-priority-0', {
  ...bothLans,
  ...overridden(...BORDERS.map((from) => ({ links: firstLans, from, priority: 0 }))),
});

const [asBuilt, forced] = [main, together].map(({ analysis }) => analysis.refresh.synchronization);
if (!asBuilt || !forced) throw new Error('Too few routers refreshed');
const tests = { 'as built': asBuilt, 'started together, without jitter': forced };

printRefreshes(main);
print(
  'Synchronisation',
  ['routers', 'count', "Kuiper's V", 'p', 'synchronised'],
  Object.entries(tests).map(([name, { routers, statistic, pValue, synchronized }]) => [
    name,
    routers,
    statistic.toFixed(3),
    pValue.toPrecision(2),
    synchronized ? 'yes' : 'no',
  ]),
);
printFaults(main);
printDuplicates(main);
printRemedy(before.analysis, after.analysis);

const { analysis } = main;
const figures = {
  traffic: timelineSvg(
    analysis,
    [2, 3, 5, 7].map((area) => analysis.areas[area]),
  ),
  spectrum: spectraSvg(analysis.refresh.spectra),
  phases: phasesSvg(tests),
  episodes: episodesSvg(analysis, 10),
};
mkdirSync(FIGURES, { recursive: true });
for (const [name, svg] of Object.entries(figures))
  writeFileSync(join(FIGURES, `enterprise-${name}.svg`), `${svg}\n`);
console.error(`The runs are in ${RUNS}, and the figures in ${FIGURES}`);
