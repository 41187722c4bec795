/** Removes the containers of a lab whose orchestrator has died. */

import { reapEngine } from './reaper.js';
import { removeLab } from './leftovers.js';

await reapEngine(removeLab);
