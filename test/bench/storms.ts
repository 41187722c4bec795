/** Storms on real routers. */

import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { RUNTIMES } from '../../orchestrator/runtimes/index.js';
import { planOf } from '../support/plans.js';
import { replayObservations } from './observing.js';
import { observerCpuSeconds, ownCpuSeconds, pidsOf, pssBytes, raiseBuffers } from './processes.js';

/** `who` is a peer's kind, or a profile of ours. r1 is a boundary router from the start. */
export function externalStorm(who, topology, count, timers = { helloInterval: '1s', deadInterval: '4s' }) {
  const router = who === 'frr' || who === 'bird' ? { kind: who } : { profile: who };
  return {
    topology,
    defaults: { router: { ...router, ospf: timers } },
    overrides: [{ routers: ['r1'], externals: 1 }],
    events: [{ at: '2s', type: 'inject-externals', routers: ['r1'], count }],
    timeout: '150s',
  };
}

export const ringOf = (routers) => ({ generate: 'ring', routers, chords: [Math.min(5, (routers >> 1) - 1)] });

/** `atZero` and `atEnd` are given each router's processes, at first convergence and when all is over. */
async function run(runtimeName, scenario, { raised = false, unlogged = false, atZero, atEnd, heard } = {}) {
  const plan = planOf(scenario);
  const real = await RUNTIMES[runtimeName]();
  let lab, cpuAtZero, observerSeconds;
  const everyone = () => plan.routers.map((_, router) => pidsOf(lab, plan, router));
  const start = async (_, options) => {
    const observe = (router, observation) => {
      if (cpuAtZero !== undefined) heard?.(router, observation);
      options.observe(router, observation);
    };
    return (lab = await real.start(plan, { ...options, observe }));
  };
  let orchestratorSeconds;
  const { result } = await runPlan(plan, {
    runtime: { ...real, start },
    onRow() {
      if (cpuAtZero !== undefined) return;
      if (raised) everyone().forEach(raiseBuffers);
      atZero?.(everyone());
      cpuAtZero = ownCpuSeconds();
      observerSeconds = -observerCpuSeconds(lab);
      if (unlogged) for (const router of plan.routers.keys()) lab.exec(router, ['birdc', 'debug ospf1 off']);
    },
    async beforeStop() {
      orchestratorSeconds = ownCpuSeconds() - cpuAtZero;
      observerSeconds += observerCpuSeconds(lab);
      atEnd?.(everyone());
    },
  });
  if (result.status === 'error' || result.timeZeroSeconds === null)
    throw new Error(result.message ?? JSON.stringify(result.notConverged[0]));
  return { ...result, orchestratorSeconds, observerSeconds };
}

const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;

/** A run that has not converged by the timeout gives Infinity. `unlogged` turns off the log that BIRD keeps for the observer. */
export async function ring(who, routers, count, { raised = false, unlogged = false } = {}) {
  let idleBytes;
  const observations = [];
  const watched = routers >> 1;
  const { metrics, byRouter, orchestratorSeconds, observerSeconds } = await run(
    'netns',
    externalStorm(who, ringOf(routers), count),
    {
      raised,
      unlogged,
      atZero: (everyone) => (idleBytes = mean(everyone.map(pssBytes))),
      heard: (router, observation) => router === watched && observations.push(observation),
    },
  );
  const figures = {
    seconds: metrics.routeConvergenceSeconds ?? Infinity,
    cpuSeconds: metrics.cpuSeconds,
    microsecondsPerLsa: (1e6 * metrics.cpuSeconds) / routers / count,
    idleMegabytes: idleBytes / 1e6,
  };
  if (byRouter[0].kind !== 'stormlab')
    return { ...figures, observerSeconds, observingPercent: (100 * observerSeconds) / metrics.cpuSeconds };
  return {
    ...figures,
    retransmissions: metrics.retransmissions,
    observingPercent: (100 * (await replayObservations(observations))) / byRouter[watched].cpuSeconds,
    judgingPercent: (100 * orchestratorSeconds) / metrics.cpuSeconds,
  };
}

/** Of the routers that only receive. Peers have raised buffers, which shortens the run and is not their memory. */
export async function memory(who, count) {
  const readings = [];
  const read = (everyone) => readings.push(mean(everyone.slice(1).map(pssBytes)));
  const timers = { helloInterval: '1s', deadInterval: '10s' };
  const { metrics } = await run(
    'netns',
    externalStorm(who, { generate: 'line', routers: 4 }, count, timers),
    {
      raised: who === 'frr' || who === 'bird',
      atZero: read,
      atEnd: read,
    },
  );
  return { bytesPerRoute: metrics.converged ? (readings[1] - readings[0]) / count : NaN };
}

const verdict = ({ metrics, fidelity, environment }) => ({
  seconds: metrics.convergenceSeconds ?? Infinity,
  adjacencyLosses: metrics.adjacencyLosses,
  trustworthy: Number(fidelity.trustworthy),
  setUpSeconds: environment.setUpSeconds,
  ...(!fidelity.trustworthy && { warnings: fidelity.warnings }),
});

export async function manyContainers(routers) {
  const scenario = {
    topology: { generate: 'waxman', routers, links: 2 * routers },
    defaults: {
      router: { profile: 'tuned', cpu: 0.005 * Math.max(1, 300 / routers), ospf: { helloInterval: '5s' } },
    },
    events: [{ at: '6s', type: 'link-down', links: { random: 3 } }],
  };
  return verdict(await run('docker', scenario));
}

export async function manyExternals(count) {
  const topology = { generate: 'ring', routers: 10, chords: [3] };
  return verdict(await run('docker', { ...externalStorm('tuned', topology, count), timeout: '10m' }));
}
