import { setPriority } from 'node:os';
import { processLog } from '../control/log.js';
import { Relay } from './relay.js';

const log = processLog('relay');
try {
  // A wire does not wait for the routers to finish their work.
  setPriority(-15);
} catch {
  log.debug('Running at ordinary priority');
}
new Relay().run();
