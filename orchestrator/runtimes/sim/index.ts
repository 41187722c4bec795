import { InputError } from '../../errors.js';
import type { Runtime } from '../runtime.js';
import { SimLab } from './lab.js';
import { refuseUnlessItFits } from './memory.js';

export const simRuntime: Runtime = {
  name: 'sim',
  unavailable: async () => null,
  async start(plan, options) {
    const foreign = plan.routers.find(({ kind }) => kind !== 'stormlab');
    if (foreign) {
      throw new InputError(
        `Router ${JSON.stringify(foreign.name)} is of kind "${foreign.kind}", a real daemon that sim cannot run. ` +
          'Use --runtime docker or --runtime netns.',
      );
    }
    refuseUnlessItFits(plan);
    return new SimLab(plan, options);
  },
};
