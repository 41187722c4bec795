/** The router image's entry point. */

import { dirname } from 'node:path';
import { EXIT_CODES, exitCodeOf, messageOf } from './exit-codes.js';
import { interruptible } from './interrupt.js';
import { commandOf, routerProgram } from '../runtimes/real-time/router-kinds.js';
import { runRouter } from '../standalone/router.js';

const [, self, file = '/etc/stormlab/router.json', ...rest] = process.argv;
const daemon = [process.execPath, ...commandOf(routerProgram('stormlab'), dirname(self))];

if (file.startsWith('-') || rest.length > 0) {
  console.error(
    'Runs an OSPF router. The only argument is its configuration file (default: /etc/stormlab/router.json).',
  );
  process.exitCode = EXIT_CODES.badInput;
} else {
  interruptible((signal) => runRouter(file, daemon, signal)).catch((error: unknown) => {
    console.error(messageOf(error));
    process.exitCode = exitCodeOf(error);
  });
}
