/** `leak-check RUNTIME [RUNS]` runs a small storm many times, and fails if anything piles up. */

import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { runPlan } from '../orchestrator/experiments/run-plan.js';
import { findEngine, withEngine } from '../orchestrator/runtimes/docker/engine.js';
import { chooseRuntime } from '../orchestrator/runtimes/index.js';
import { findCgroups } from '../orchestrator/runtimes/leftovers/cgroup-tree.js';
import { scratchParent } from '../orchestrator/runtimes/leftovers/names.js';
import { loadScenarioObject } from '../orchestrator/planner/load.js';

const [runtimeName, RUNS] = [process.argv[2], Number(process.argv[3] ?? 50)];
const PATIENCE_MS = 20_000;

const { plan } = loadScenarioObject({
  topology: { generate: 'ring', routers: 3 },
  defaults: {
    router: {
      cpu: 0.5,
      memory: '200MiB',
      ospf: { helloInterval: '250ms', minLsInterval: '200ms', minLsArrival: '50ms' },
    },
    link: { delay: '1ms' },
  },
  events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 100 }],
  duration: '500ms',
});

const isOurs = (text: string): boolean => text.includes(`stormlab-${process.pid}-`);
const foldersUnder = (folder: string): number =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isDirectory()).length;

/** The network namespace of each process that a run of ours has started. Nothing else holds one. */
function namespaces(): string[] {
  return readdirSync('/proc').flatMap((pid) => {
    try {
      const ours = ['cmdline', 'cgroup'].some((file) => isOurs(readFileSync(`/proc/${pid}/${file}`, 'utf8')));
      return ours ? [readlinkSync(`/proc/${pid}/ns/net`)] : [];
    } catch {
      // It is no process, or has just ended.
      return [];
    }
  });
}

async function census(): Promise<Record<string, number>> {
  const engine = await findEngine();
  const docker = 'docker' in engine ? engine.docker : null;
  const containers = (await docker?.listContainers({ all: true })) ?? [];
  const held = namespaces();
  return {
    containers: containers.filter(({ Names }) => isOurs(Names[0])).length,
    imageLayers: (await docker?.listImages({ all: true }))?.length ?? 0,
    processes: held.length,
    namespaces: new Set(held).size,
    cgroups: findCgroups(isOurs).reduce((sum, folder) => sum + 1 + foldersUnder(folder), 0),
    folders: readdirSync(scratchParent()).filter(isOurs).length,
    descriptors: readdirSync('/proc/self/fd').length,
  };
}

/** Idle connections and cancelled reapers take a moment to go. */
async function settledCensus(limits: Record<string, number> | null): Promise<Record<string, number>> {
  await sleep(1000);
  for (const endMs = performance.now() + PATIENCE_MS; ; await sleep(1000)) {
    const counts = await census();
    if (
      !limits ||
      performance.now() > endMs ||
      Object.keys(counts).every((key) => counts[key] <= limits[key])
    )
      return counts;
  }
}

async function check(name: string): Promise<void> {
  const { runtime } = await chooseRuntime(name);
  const run = async (): Promise<void> => {
    const { result } = await runPlan(plan, { runtime });
    if (result.status !== 'passed') throw new Error(`A run ended as ${result.status}: ${result.message}`);
  };
  // The first run builds the image and starts the bundler, both of which stay.
  await run();
  const before = await settledCensus(null);
  for (let done = 0; done < RUNS; done++) await run();
  const after = await settledCensus(before);
  const leaks = Object.keys(after).filter((key) => after[key] > before[key]);
  for (const key of Object.keys(after)) console.log(`${key}: ${before[key]} before, ${after[key]} after`);
  console.log(`${RUNS} runs in ${name}: ${leaks.length > 0 ? `LEAKS ${leaks.join(', ')}` : 'no leak'}`);
  if (leaks.length > 0) process.exitCode = 1;
}

await (runtimeName === 'docker' ? withEngine(() => check(runtimeName)) : check(runtimeName));
