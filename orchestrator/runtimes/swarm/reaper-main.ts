/** Removes the gateway and the services of a run whose orchestrator has died. */

import { reapEngine } from '../docker/reaper.js';
import { removeLab } from '../docker/leftovers.js';
import { removeServices } from './leftovers.js';

await reapEngine(removeLab, removeServices);
