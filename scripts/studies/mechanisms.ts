/** What each mechanism gains and costs. */

import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { estimate } from '../../orchestrator/experiments/series/statistics.js';
import type { MetricName, Metrics } from '../../orchestrator/model/metrics.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { loadScenario } from '../../orchestrator/planner/load.js';
import { setsOfTrial, TRIALS } from './mechanism-trials.js';
import type { Trial } from './mechanism-trials.js';
import { publishTable, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const SEEDS = [1, 2, 3];
const known = new Map<string, Metrics>();

async function runsOf(trial: Trial, on: boolean, more: string[]): Promise<Metrics[]> {
  const sets = [...setsOfTrial(trial, on), ...more];
  const runs: Metrics[] = [];
  for (const seed of SEEDS) {
    const identity = JSON.stringify([trial.scenario, sets, seed]);
    const { plan } = loadScenario(scenarioFile(`mechanisms/${trial.scenario}`), { sets, seed });
    const metrics = known.get(identity) ?? (await runPlan(plan, { runtime: simRuntime })).result.metrics;
    known.set(identity, metrics);
    runs.push(metrics);
  }
  return runs;
}

async function rowOf(trial: Trial, sets: string[]): Promise<string[]> {
  const sides = [await runsOf(trial, false, sets), await runsOf(trial, true, sets)];
  const change = (name: MetricName): string => {
    const medians = sides.map((runs) => estimate(runs.map((run) => Number(run[name] ?? Infinity))).median);
    return `\`${name}\` ${medians.map(shown).join(' → ')}`;
  };
  return [`\`${trial.key}\``, trial.scenario, change(trial.gain), change(trial.cost)];
}

export async function mechanisms(options: StudyOptions): Promise<void> {
  const rows = [['switch', 'scenario', 'gain: off → on', 'price: off → on']];
  for (const trial of TRIALS) {
    rows.push(await rowOf(trial, options.sets));
    console.error(`  ${rows.at(-1)?.join('  ')}`);
  }
  publishTable('mechanisms.md', 'gains', rows, options);
}
