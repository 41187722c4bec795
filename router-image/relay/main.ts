import { writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { processLog } from '../control/log.js';
import { Relay } from './relay.js';

const NICE = -15;

const log = processLog('relay');
try {
  // The relay emulates links, so it must get the CPU ahead of the routers.
  setPriority(NICE);
  // Where the kernel shares the processor by session, only this counts. The session is the fabric's own.
  writeFileSync('/proc/self/autogroup', String(NICE));
} catch {
  log.debug('The priority could not be raised');
}
new Relay().run();
