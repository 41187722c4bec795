/** The costs under which `sim` charges each router the CPU time that the daemon took in the same storms. */

import pMap from 'p-map';
import { DAEMON_COSTS } from '../../model/daemon-costs.js';
import type { Runtime } from '../../runtimes/runtime.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import type { RawObject } from '../../schema/raw.js';
import { solveNonNegative, valueWith, type Equation } from './least-squares.js';
import { allOf, isSubject, runTrial, type Subject, type Trial } from './trial.js';

const ITEMS = ['packet', 'lsa', 'install', 'route', 'originate'] as const;
/** The cost of the one item whose count a simulation is to give. */
const UNIT_MS = 0.001;
/** The kernel counts CPU time in steps of 10 ms, and the rest of the error is taken to be a tenth. */
const toleranceOf = (cpuMs: number): number => Math.hypot(7, 0.1 * cpuMs);
/** BIRD's socket holds this many LSAs with room to spare, so that no storm waits for retransmissions. */
const BURST = 1500;
const SUBJECTS = { p: { cpu: 0.15, externals: 1 }, o: { externals: 1 } };

const bursts = (routers: string[]): RawObject[] =>
  routers.map((router, turn) => ({
    at: `${1 + 2 * turn}s`,
    type: 'inject-externals',
    routers: [router],
    count: BURST,
  }));

/** They mix the kinds of work differently. */
const STORMS: Trial[] = [
  { name: 'a line', links: ['p1-p2', 'p2-p3', 'p3-p4'], events: bursts(['p1', 'p1', 'p1', 'p1']) },
  {
    name: 'a full mesh',
    links: ['p1-p2', 'p1-p3', 'p1-p4', 'p2-p3', 'p2-p4', 'p3-p4'],
    events: bursts(['p1', 'p2', 'p3', 'p4']),
  },
  {
    name: 'single LSAs',
    links: ['o-p1', 'o-p2'],
    settings: { o: { ...SUBJECTS.o, ospf: { maxLsasPerUpdate: 1 } } },
    events: [{ at: '1s', type: 'inject-externals', routers: ['o'], count: 4000, rate: '500/s' }],
  },
  {
    name: 'moving routes',
    links: ['p1-o1', 'p2-o1', 'o1-o2', ['p1-o2', { cost: 30 }], ['p2-o2', { cost: 30 }]],
    settings: { o2: { externals: BURST } },
    events: [35, 10, 35, 10].map((cost, turn) => ({
      at: `${1 + 2.5 * turn}s`,
      type: 'link-change',
      links: ['o1-o2'],
      from: 'o1',
      cost,
    })),
  },
].map(
  (storm) =>
    ({ ...storm, ospf: { deadInterval: '10s' }, settings: { ...SUBJECTS, ...storm.settings } }) as Trial,
);

export interface StormFit {
  storm: string;
  /** Of all its subjects together. */
  cpuSeconds: number;
  fittedSeconds: number;
}

/** By subject. */
async function cpuMsOf(storm: Trial, subject: Subject): Promise<{ cpuMs: number[]; seconds: number }> {
  const { result } = await runTrial(storm, subject);
  const subjects = result.byRouter.filter(({ name }) => isSubject(name));
  return {
    cpuMs: subjects.map(({ coreSeconds }) => 1000 * (coreSeconds ?? 0)),
    seconds: result.durationSeconds ?? 0,
  };
}

/** `ospf` holds the daemon's habits, on which the counts of work depend. */
export async function measureCosts(
  subject: Subject,
  ospf: RawObject,
  sim: Runtime,
  progress: (step: string) => void,
): Promise<{ processing: RawObject; fit: StormFit[] }> {
  progress('Measuring CPU time in four storms');
  const measured = await allOf(STORMS.map((storm) => cpuMsOf(storm, subject)));
  progress('Fitting the costs');
  const { ackShare, spfMs, spfVertexMs } = DAEMON_COSTS;
  const equationsOf = async (storm: Trial, index: number): Promise<Equation[]> => {
    const { cpuMs, seconds } = measured[index];
    const chargedFor = (item: string): ReturnType<typeof cpuMsOf> => {
      const router = { ospf, processing: { cpuTime: true, ackShare, [item]: formatDuration(UNIT_MS) } };
      return cpuMsOf({ ...storm, seconds }, { runtime: sim, router, signal: subject.signal });
    };
    const columns = await pMap(ITEMS, chargedFor, { concurrency: 1 });
    return cpuMs.map((value, router) => ({
      factors: columns.map((column) => column.cpuMs[router] / UNIT_MS),
      value,
      tolerance: toleranceOf(value),
    }));
  };
  const byStorm = await pMap(STORMS, equationsOf, { concurrency: 1 });
  const costs = solveNonNegative(byStorm.flat()).map((ms) => Number(ms.toPrecision(2)));
  const seconds = (values: number[]): number => Math.round(values.reduce((sum, ms) => sum + ms, 0)) / 1000;
  return {
    processing: {
      cpuTime: true,
      ...Object.fromEntries(ITEMS.map((item, index) => [item, formatDuration(costs[index])])),
      ackShare,
      // Networks this small spend too little on SPF for the kernel to count it.
      spf: formatDuration(spfMs),
      spfVertex: formatDuration(spfVertexMs),
    },
    fit: byStorm.map((equations, index) => ({
      storm: STORMS[index].name,
      cpuSeconds: seconds(equations.map(({ value }) => value)),
      fittedSeconds: seconds(equations.map((equation) => valueWith(equation, costs))),
    })),
  };
}
