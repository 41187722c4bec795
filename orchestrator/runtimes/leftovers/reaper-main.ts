/** Removes the folder and the cgroups of a lab whose orchestrator has died. */

import { removeLocal } from './local.js';

await removeLocal(process.argv[2]);
