import { setFlagsFromString } from 'node:v8';
import { processLog } from '../../control/log.js';
import { PeerObserver } from './peer-observer.js';

// It keeps ordinary priority. Above the routers', it would take a core from one in mid-storm, and overflow its sockets.
processLog('peer-observer');
// Helper threads would cost more CPU than they save time, on a host whose cores the routers need.
setFlagsFromString('--no-parallel-scavenge');
new PeerObserver().run();
