import type { Plan } from '../../model/plan.js';
import { runLength } from '../../model/run-length.js';
import type { Estimate } from '../runtime.js';
import type { OpenBackend } from './backend.js';
import { labBytes } from './memory.js';
import { chosenImpairment, startLab } from './start.js';
import type { RealTimeRuntime } from './start.js';

interface Parts extends Pick<RealTimeRuntime, 'name' | 'unavailable' | 'hold' | 'execAttached'> {
  /** What this runtime refuses, beyond what all of them do. */
  check(plan: Plan): unknown;
  openBackend: OpenBackend;
  /** What the backend itself takes for each router: memory, and time to set it up and remove it. */
  eachRouter: Estimate;
}

/** For an engine or a fabric to start, and for the first convergence. */
const START_SECONDS = 10;

export function realTimeRuntime(parts: Parts): RealTimeRuntime {
  const check = async (plan: Plan): Promise<void> => {
    chosenImpairment();
    await parts.check(plan);
  };
  return {
    name: parts.name,
    unavailable: parts.unavailable,
    hold: parts.hold,
    execAttached: parts.execAttached,
    check,
    estimate: (plan) => ({
      memoryBytes: labBytes(plan, parts.eachRouter.memoryBytes),
      seconds: START_SECONDS + plan.routers.length * parts.eachRouter.seconds + runLength(plan).leastSeconds,
    }),
    async start(plan, options) {
      await check(plan);
      return startLab(parts.openBackend, plan, options);
    },
  };
}
