/** Which runs `make test-storm` makes, and what they prove. Plain OSPF is the control, and has to lose adjacencies. */

import type { RunResult, RunStatus } from '../orchestrator/model/result.js';

export const PLAIN = 'rfc2328';
const PROTECTED = ['priority', 'tuned'];
/**
 * Shares of the scenario's `cpu`, tried in turn. Slower routers undo a faster host, and unlike more LSAs they
 * take no more memory.
 */
const CPU_SHARES = [1, 2 / 3, 1 / 3];

export interface Trials {
  run(profile: string, cpu: number): Promise<RunResult>;
  say(line: string): void;
}

export interface Comparison {
  status: RunStatus;
  /** The runs of the last storm that was tried, by profile. */
  runs: [string, RunResult][];
  /** Null if a run was cut short. */
  verdict: string | null;
}

const wasCutShort = ({ status }: RunResult): boolean => status === 'interrupted' || status === 'error';

async function runControl(scenarioCpu: number, trials: Trials): Promise<{ cpu: number; control: RunResult }> {
  for (let attempt = 0; ; attempt++) {
    const cpu = Number((scenarioCpu * CPU_SHARES[attempt]).toPrecision(2));
    const control = await trials.run(PLAIN, cpu);
    if (wasCutShort(control) || control.metrics.adjacencyLosses !== 0 || attempt === CPU_SHARES.length - 1)
      return { cpu, control };
    trials.say(`${PLAIN} lost no adjacency, so this storm proves nothing. Trying again with slower routers.`);
  }
}

export async function compareProfiles(scenarioCpu: number, trials: Trials): Promise<Comparison> {
  const { cpu, control } = await runControl(scenarioCpu, trials);
  const runs: Comparison['runs'] = [[PLAIN, control]];
  const failure = (verdict: string): Comparison => ({ status: 'failed', runs, verdict });
  if (wasCutShort(control)) return { status: control.status, runs, verdict: null };
  const losses = control.metrics.adjacencyLosses;
  if (losses === null)
    return failure(`the test proved nothing, since ${PLAIN} never got as far as the storm.`);
  if (losses === 0)
    return failure(`the test proved nothing, since ${PLAIN} lost no adjacency even with a cpu of ${cpu}.`);

  for (const profile of PROTECTED) {
    const result = await trials.run(profile, cpu);
    runs.push([profile, result]);
    if (wasCutShort(result)) return { status: result.status, runs, verdict: null };
  }
  const failed = runs.slice(1).flatMap(([profile, { status }]) => (status === 'passed' ? [] : profile));
  if (failed.length > 0) return failure(`${failed.join(' and ')} should converge with no adjacency lost.`);
  const verdict = `${PROTECTED.join(' and ')} converged with no adjacency lost, where ${PLAIN} lost ${losses}.`;
  return { status: 'passed', runs, verdict };
}
