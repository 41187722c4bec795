import { InputError } from '../../errors.js';
import { placeOfFirstPeer } from '../../layout/peers/place.js';
import type { Plan } from '../../model/plan.js';
import { isPeer } from '../../model/router-kinds/index.js';
import { quoted } from '../../schema/wording.js';
import type { Runtime } from '../runtime.js';
import { SimLab } from './lab.js';
import { estimateBytes, refuseUnlessItFits } from './memory.js';
import { estimateSeconds } from './time.js';

/** Node, the program, and the young generation of its heap. */
const PROGRAM_BYTES = 130e6;

async function check(plan: Plan): Promise<void> {
  const peer = plan.routers.find(({ kind }) => isPeer(kind));
  if (peer) {
    throw new InputError(
      `${placeOfFirstPeer(plan)}Router ${quoted(peer.name)} is of kind "${peer.kind}", a real daemon that sim ` +
        'cannot run. Use --runtime docker or --runtime netns.',
    );
  }
  refuseUnlessItFits(plan);
}

export const simRuntime: Runtime = {
  name: 'sim',
  unavailable: async () => null,
  check,
  estimate: (plan) => ({ memoryBytes: PROGRAM_BYTES + estimateBytes(plan), seconds: estimateSeconds(plan) }),
  heapBytes: estimateBytes,
  async start(plan, options) {
    await check(plan);
    return new SimLab(plan, options);
  },
};
