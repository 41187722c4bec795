import { MachineError } from '../../errors.js';
import { CONTAINER_BYTES } from '../docker/check.js';
import { execAttached } from '../docker/exec-attached.js';
import { refuseImages } from '../real-time/own-builds.js';
import { realTimeRuntime } from '../real-time/runtime.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { findManager } from './manager.js';
import { swarmSettings } from './settings.js';
import { openSwarmBackend } from './backend.js';

async function unavailable(): Promise<string | null> {
  try {
    const found = await findManager();
    return 'refusal' in found ? found.refusal : null;
  } catch (error) {
    if (error instanceof MachineError) return error.message;
    throw error;
  }
}

export const swarmRuntime: RealTimeRuntime = realTimeRuntime({
  name: 'swarm',
  unavailable,
  check(plan) {
    refuseImages(plan, 'swarm');
    swarmSettings();
  },
  eachRouter: { memoryBytes: CONTAINER_BYTES, seconds: 1 },
  execAttached,
  openBackend: openSwarmBackend,
});
