import { MachineError } from '../../errors.js';
import { realTimeRuntime } from '../real-time/runtime.js';
import type { RealTimeRuntime } from '../real-time/start.js';
import { checkDocker, CONTAINER_BYTES } from './check.js';
import { findEngine, withEngine } from './engine.js';
import { execAttached } from './exec-attached.js';
import { openDockerBackend } from './backend.js';

async function unavailable(): Promise<string | null> {
  try {
    const found = await findEngine();
    return 'docker' in found || found.mayStartOne ? null : found.refusal;
  } catch (error) {
    if (error instanceof MachineError) return error.message;
    throw error;
  }
}

export const dockerRuntime: RealTimeRuntime = realTimeRuntime({
  name: 'docker',
  unavailable,
  check: checkDocker,
  hold: withEngine,
  eachRouter: { memoryBytes: CONTAINER_BYTES, seconds: 0.25 },
  execAttached,
  openBackend: openDockerBackend,
});
