import { writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { processLog } from '../control/log.js';
import { Relay } from './relay.js';

const NICE = -15;

const log = processLog('relay');
try {
  // A wire does not wait for the routers to finish their work.
  setPriority(NICE);
  // Where the kernel shares the processor by session, only this counts. The session is the fabric's own.
  writeFileSync('/proc/self/autogroup', String(NICE));
} catch {
  log.debug('The priority could not be raised');
}
new Relay().run();
