import type { Plan } from '../../model/plan.js';
import type { OpenBackend } from './backend.js';
import { chosenImpairment, startLab } from './start.js';
import type { RealTimeRuntime } from './start.js';

interface Parts extends Pick<RealTimeRuntime, 'name' | 'unavailable' | 'hold' | 'execAttached'> {
  /** What this runtime refuses, beyond what all of them do. */
  check(plan: Plan): unknown;
  openBackend: OpenBackend;
}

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
    async start(plan, options) {
      await check(plan);
      return startLab(parts.openBackend, plan, options);
    },
  };
}
