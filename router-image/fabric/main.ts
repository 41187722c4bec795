import { encodeFrame } from '../control/frames.js';
import { processLog } from '../control/log.js';
import { serve } from '../control/serve.js';
import { Fabric } from './fabric.js';

processLog('fabric');
serve(
  new Fabric((notice, body) => process.stdout.write(encodeFrame(notice, body))),
  process.stdin,
  process.stdout,
);
process.stdin.on('close', () => process.exit(0));
process.stdout.on('error', () => process.exit(0));
