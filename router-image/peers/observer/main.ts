import { setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { processLog } from '../../control/log.js';
import { PeerObserver } from './peer-observer.js';

const log = processLog('peer-observer');
try {
  // A route change is timed when it is read, so this process must not wait for a core.
  setPriority(-10);
} catch {
  log.debug('Running at ordinary priority');
}
// Helper threads would cost more CPU than they save time, on a host whose cores the routers need.
setFlagsFromString('--no-parallel-scavenge');
new PeerObserver().run();
