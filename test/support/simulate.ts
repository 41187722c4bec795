import { routesOf } from '../../orchestrator/experiments/routes-file.js';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';

/** Runs a scenario, in `sim` unless the options name a runtime, and keeps all that it gives in memory. */
export async function simulate(scenario, options = {}) {
  const { plan } = loadScenarioObject(scenario);
  const [rows, log] = [[], []];
  const outcome = await runPlan(plan, {
    runtime: simRuntime,
    onRow: (row) => rows.push(row),
    onLog: (entry) => log.push(entry),
    ...options,
  });
  const routes = (name) =>
    routesOf(
      outcome.observer,
      plan.routers.findIndex((router) => router.name === name),
    );
  return { ...outcome, plan, rows, log, routes, metrics: outcome.result.metrics };
}
