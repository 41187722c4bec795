import { MachineError } from '../../errors.js';
import { startLab } from '../real-time/start.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { findManager } from './manager.js';
import { openSwarmSite } from './site.js';

async function unavailable(): Promise<string | null> {
  try {
    const found = await findManager();
    return 'refusal' in found ? found.refusal : null;
  } catch (error) {
    if (error instanceof MachineError) return error.message;
    throw error;
  }
}

export const swarmRuntime: RealTimeRuntime = {
  name: 'swarm',
  unavailable,
  start: (plan, options) => startLab(openSwarmSite, plan, options),
};
