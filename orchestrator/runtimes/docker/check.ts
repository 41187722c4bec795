import { freemem, release } from 'node:os';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../scenario/plan.js';
import { refuseUnlessItFits } from '../real-time/memory.js';
import { findEngine } from './engine.js';
import type { Engine } from './engine.js';

/** The engine's shim, and its own bookkeeping. */
const CONTAINER_BYTES = 7e6;

function cannotLimit(what: string): MachineError {
  return new MachineError(
    `This Docker engine cannot enforce "${what}" limits. A rootless engine needs cgroup v2 with that controller ` +
      'delegated to the user. Remove the limits, or use the sim runtime.',
  );
}

export function checkEngine(plan: Plan, { info, endpoint }: Engine): void {
  const sharesOurMemory = info.KernelVersion === release() && endpoint.url.startsWith('unix:');
  refuseUnlessItFits(plan, Math.min(info.MemTotal, sharesOurMemory ? freemem() : Infinity), CONTAINER_BYTES);
  if (!info.CpuCfsQuota && plan.routers.some(({ limits }) => limits.cpu !== null)) throw cannotLimit('cpu');
  if (!info.MemoryLimit && plan.routers.some(({ memoryBytes }) => memoryBytes !== null))
    throw cannotLimit('memory');
}

/** A private engine is not started just to be asked. It would have this machine's memory. */
export async function checkDocker(plan: Plan): Promise<void> {
  const found = await findEngine();
  if ('docker' in found) checkEngine(plan, found);
  else if (found.mayStartOne) refuseUnlessItFits(plan, freemem(), CONTAINER_BYTES);
}
