import { processLog } from '../control/log.js';
import { Daemon } from './daemon.js';

new Daemon(processLog('router')).run();
