/** The last step of the build. It spares every run the bundling of the programs that its routers need. */

import { prebuildPrograms } from '../orchestrator/runtimes/real-time/programs.js';

await prebuildPrograms();
