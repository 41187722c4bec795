import { MachineError } from '../../errors.js';
import { startLab } from '../real-time/start.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { findEngine } from './engine.js';
import { openDockerSite } from './site.js';

async function unavailable(): Promise<string | null> {
  try {
    const found = await findEngine();
    return 'docker' in found || found.mayStartOne ? null : found.refusal;
  } catch (error) {
    if (error instanceof MachineError) return error.message;
    throw error;
  }
}

export const dockerRuntime: RealTimeRuntime = {
  name: 'docker',
  unavailable,
  start: (plan, options) => startLab(openDockerSite, plan, options),
};
