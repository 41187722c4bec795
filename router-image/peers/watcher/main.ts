import { setPriority } from 'node:os';
import { processLog } from '../../control/log.js';
import { Watcher } from './watcher.js';

const log = processLog('watcher');
try {
  // A change is timed when it is read.
  setPriority(-10);
} catch {
  log.debug('Running at ordinary priority');
}
new Watcher().run();
