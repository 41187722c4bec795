import { encodeFrame } from '../control/frames.js';
import { processLog } from '../control/log.js';
import { serve } from '../control/serve.js';
import { leaveNetworkNamespace } from '../linux/namespace.js';
import { SwarmFabric } from './fabric.js';

processLog('fabric');
// The task is on the host's network, which nothing but the tunnels' sockets may touch.
const host = leaveNetworkNamespace();
serve(
  new SwarmFabric(host, (notice, body) => process.stdout.write(encodeFrame(notice, body))),
  process.stdin,
  process.stdout,
);
