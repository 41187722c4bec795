/** One storm under three profiles, side by side. It passes if it breaks plain OSPF and not the others. */

import { join } from 'node:path';
import { EXIT_CODES, exitCodeOf, messageOf } from '../orchestrator/cli/exit-codes.js';
import { interruptible } from '../orchestrator/cli/interrupt.js';
import { MachineError } from '../orchestrator/errors.js';
import { makeFreshFolder } from '../orchestrator/experiments/run-folder.js';
import { runToFolder } from '../orchestrator/experiments/run-to-folder.js';
import type { RunResult } from '../orchestrator/model/result.js';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { Progress } from '../orchestrator/report/progress.js';
import { comparisonOf } from '../orchestrator/report/terminal.js';
import { verdictOf } from '../orchestrator/report/verdict.js';
import { withEngine } from '../orchestrator/runtimes/docker/engine.js';
import { chooseRuntime } from '../orchestrator/runtimes/index.js';
import { canLimit } from '../orchestrator/runtimes/netns/cgroups.js';
import type { Runtime } from '../orchestrator/runtimes/runtime.js';
import { loadScenario } from '../orchestrator/planner/load.js';
import { compareProfiles, PLAIN } from './storm-comparison.js';

const SCENARIO = join(PACKAGE_ROOT, 'scenarios', 'test-storm.json');
/** A collapsed network would use all of the scenario's timeout, which allows for a slow host. */
const PLAIN_TIMEOUT = '60s';
const SHOWN = [
  'converged',
  'convergenceSeconds',
  'adjacencyLosses',
  'cutOffPairSeconds',
  'retransmissions',
  'packetsSent',
  'packetsDropped',
  'peakQueueDepth',
  'peakDispersion',
  'spfRuns',
  'cpuSeconds',
] as const;

const progress = new Progress(process.stdout);

/** Containers if they can be had. Otherwise namespaces, if they can limit CPU, or else the simulator. */
async function findRuntime(): Promise<Runtime> {
  const { runtime, reason } = await chooseRuntime(null, ['docker', 'netns', 'sim']);
  if (runtime.name === 'docker') return runtime;
  if (process.env.CI === 'true')
    throw new MachineError(`${reason}\nUnder CI=true the storm must run in containers.`);
  progress.say(reason);
  if (runtime.name === 'netns' && !canLimit('cpu')) {
    progress.say('netns cannot limit CPU for this user, and without limits there would be no overload.');
    return (await chooseRuntime('sim')).runtime;
  }
  return runtime;
}

async function compare(runtime: Runtime, signal: AbortSignal): Promise<number> {
  const folder = makeFreshFolder('test-storm');
  const scenarioCpu = loadScenario(SCENARIO).plan.routers[0].limits.cpu ?? 1;
  async function run(profile: string, cpu: number): Promise<RunResult> {
    const sets = [
      `defaults.router.profile=${profile}`,
      `defaults.router.cpu=${cpu}`,
      ...(profile === PLAIN ? [`timeout=${PLAIN_TIMEOUT}`] : []),
    ];
    const scenario = loadScenario(SCENARIO, { sets });
    const { routers } = scenario.plan;
    progress.say(`\n${profile}: ${routers.length} routers in ${runtime.name}, each with ${cpu} of a core`);
    const { result } = await runToFolder(scenario, {
      runtime,
      signal,
      out: join(folder, cpu === scenarioCpu ? profile : `${profile}-cpu-${cpu}`),
      progress: progress.step,
      onRow: progress.row,
      onLog: progress.entry,
    });
    for (const line of [verdictOf(result), ...result.fidelity.warnings]) progress.say(line);
    return result;
  }
  const { status, runs, verdict } = await compareProfiles(scenarioCpu, {
    run,
    say: (line) => progress.say(line),
  });
  if (verdict !== null) {
    progress.say(`\n${comparisonOf(runs, SHOWN)}`);
    progress.say(`Each run's results and report.html are in ${folder}`);
    progress.say(`${status === 'passed' ? 'Passed' : 'FAILED'} in ${runtime.name}: ${verdict}`);
  }
  return EXIT_CODES[status];
}

try {
  process.exitCode = await interruptible(async (signal) => {
    const runtime = await findRuntime();
    return runtime.name === 'docker' ? withEngine(() => compare(runtime, signal)) : compare(runtime, signal);
  });
} catch (error) {
  progress.done();
  console.error(messageOf(error));
  process.exitCode = exitCodeOf(error);
}
