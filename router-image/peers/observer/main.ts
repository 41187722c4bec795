import { setPriority } from 'node:os';
import { processLog } from '../../control/log.js';
import { PeerObserver } from './peer-observer.js';

const log = processLog('peer-observer');
try {
  // A route change is timed when it is read, so this process must not wait for a core.
  setPriority(-10);
} catch {
  log.debug('Running at ordinary priority');
}
new PeerObserver().run();
