import { availableParallelism, freemem, release, type } from 'node:os';
import { pino } from 'pino';
import { MachineError } from '../errors.js';
import { loadScenarioObject } from '../planner/load.js';
import type { RuntimeName } from '../model/plan.js';
import { inVirtualTime } from '../model/runtimes.js';
import { RUNTIMES } from './index.js';
import type { Lab, Runtime } from './runtime.js';

export interface Finding {
  runtime: string;
  works: boolean;
  /** What it can do; or why it cannot run, and how to mend that. */
  notes: string[];
}

export interface Diagnosis {
  machine: string;
  runtimes: Finding[];
}

const TRIAL = { topology: { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], delay: '1ms' }] } };

/** No whole percent, which some engines cannot set by themselves. */
const TRIAL_CPU = 0.125;

const IMPAIRMENT_NOTES: Record<string, string> = {
  netem: 'Links are impaired by netem.',
  relay:
    'The kernel has no netem, so impaired links pass through the relay, which takes some CPU time. ' +
    '`modprobe sch_netem` loads it where it is a module.',
};

async function cpuLimitNote(lab: Lab): Promise<string> {
  try {
    await lab.apply([{ type: 'limit', router: 0, limits: { cpu: TRIAL_CPU, processing: null } }]);
    const { cgroup, cgroupDriver } = lab.environment;
    const driver = cgroupDriver ? `, ${cgroupDriver} driver` : '';
    return lab.warnings.at(0) ?? `CPU limits work, fractions of a percent too (cgroup v${cgroup}${driver}).`;
  } catch (error) {
    if (error instanceof MachineError) return `CPU limits do not work. ${error.message}`;
    throw error;
  }
}

/** Brings two routers up, since only that proves a runtime. */
async function tryOut(runtime: Runtime, signal: AbortSignal): Promise<string[]> {
  if (inVirtualTime(runtime.name)) return ['It needs only Node.'];
  const ignore = (): void => undefined;
  const options = {
    open: true,
    captureFiles: null,
    log: pino({ enabled: false }),
    signal,
    progress: ignore,
    observe: ignore,
  };
  const { plan } = loadScenarioObject(TRIAL);
  const lab = await runtime.start(plan, options);
  try {
    const { docker, engineName, engine, rootless, impairment } = lab.environment;
    return [
      ...(docker ? [`${engineName} ${docker}, from ${engine}.`] : []),
      ...(rootless ? ['Without root, in a user namespace.'] : []),
      IMPAIRMENT_NOTES[String(impairment)],
      await cpuLimitNote(lab),
    ];
  } finally {
    await lab.stop();
  }
}

async function examine(name: RuntimeName, alone: boolean, signal: AbortSignal): Promise<Finding> {
  const runtime = await RUNTIMES[name]();
  try {
    const refusal = await runtime.unavailable();
    // Nothing is started on other people's hosts unasked.
    if (refusal === null && name === 'swarm' && !alone)
      return { runtime: name, works: true, notes: ['A manager answers. `--runtime swarm` tries it out.'] };
    return {
      runtime: name,
      works: refusal === null,
      notes: refusal?.split('\n  ') ?? (await tryOut(runtime, signal)),
    };
  } catch (error) {
    if (error instanceof MachineError) return { runtime: name, works: false, notes: [error.message] };
    throw error;
  }
}

export async function diagnose(names: RuntimeName[], signal: AbortSignal): Promise<Diagnosis> {
  const machine =
    `${type()} ${release()}, ${availableParallelism()} cores, ${(freemem() / 1e9).toFixed(1)} GB of memory free, ` +
    `Node ${process.versions.node}`;
  const runtimes: Finding[] = [];
  for (const name of names) runtimes.push(await examine(name, names.length === 1, signal));
  return { machine, runtimes };
}
