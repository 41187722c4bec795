import { freemem, release } from 'node:os';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { limitsCpu } from '../real-time/cpu-quota.js';
import { refuseUnlessItFits } from '../real-time/memory.js';
import { findEngine } from './engine.js';
import type { Engine } from './engine.js';
import { findOwnImages } from './own-image.js';

/** The memory that the engine needs for each container: its shim and its bookkeeping. */
export const CONTAINER_BYTES = 7e6;

function remedyFor(controller: string, { info, rootless }: Engine): string {
  if (!rootless) return `Its kernel or its cgroup lacks the ${controller} controller. Remove the limits`;
  const needed =
    info.CgroupVersion === '2'
      ? `systemd must delegate the ${controller} controller to its user (Delegate=cpu memory pids, by ` +
        '`sudo systemctl edit user@.service`, then log in again)'
      : 'it needs cgroup v2';
  return `Without root, ${needed}. Use an engine that runs as root, remove the limits`;
}

/** Throws unless the engine can enforce this kind of limit. */
export function requireLimit(controller: 'cpu' | 'memory', engine: Engine): void {
  const { info, product } = engine;
  if (controller === 'cpu' ? info.CpuCfsQuota : info.MemoryLimit) return;
  throw new MachineError(
    `This ${product} engine cannot enforce "${controller}" limits. ${remedyFor(controller, engine)}, ` +
      'or use the sim runtime.',
  );
}

export function checkEngine(plan: Plan, engine: Engine): void {
  const { info, endpoint } = engine;
  const sharesOurMemory = info.KernelVersion === release() && endpoint.url.startsWith('unix:');
  refuseUnlessItFits(plan, Math.min(info.MemTotal, sharesOurMemory ? freemem() : Infinity), CONTAINER_BYTES);
  if (limitsCpu(plan)) requireLimit('cpu', engine);
  if (plan.routers.some(({ memoryBytes }) => memoryBytes !== null)) requireLimit('memory', engine);
}

/** No private engine is started for this check. One would have this machine's memory, so that is checked. */
export async function checkDocker(plan: Plan): Promise<void> {
  const found = await findEngine();
  if ('docker' in found) {
    checkEngine(plan, found);
    await findOwnImages(plan, found);
  } else if (found.mayStartOne) {
    refuseUnlessItFits(plan, freemem(), CONTAINER_BYTES);
    const router = plan.routers.find(({ image }) => image !== undefined);
    if (!router) return;
    throw new MachineError(
      `Router ${router.name} cannot have the image "${router.image}": no engine is running, and a private one ` +
        'has no images. Start the engine that has it, or set DOCKER_HOST.',
    );
  }
}
