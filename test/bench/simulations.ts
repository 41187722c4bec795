/** Runs in `sim`, each in a process of its own. */

import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { externalStorm, ringOf } from './storms.js';

/** The heap is what `run` takes on a machine with 8 GB. */
async function measure(scenario, ...flags) {
  const program = fileURLToPath(new URL('simulation-main.ts', import.meta.url));
  const args = ['--import', 'tsx', '--max-old-space-size=6100', ...flags, program];
  return JSON.parse((await execa(process.execPath, args, { input: JSON.stringify(scenario) })).stdout);
}

export const ring = (routers, count) => measure(externalStorm('tuned', ringOf(routers), count));

export const oneArea = (routers) =>
  measure({
    topology: { generate: 'waxman', routers, links: 2 * routers },
    defaults: { router: { profile: 'tuned' }, link: { delay: '1ms' } },
    events: [{ at: '10s', type: 'link-down', links: { random: 3 } }],
  });

/** A link, a router and 1,000 externals come and go for the whole time. */
function flapping(minutes) {
  const flap = (seconds, what) => ({
    at: '1s',
    type: 'flap',
    period: `${seconds}s`,
    times: (60 * minutes) / seconds,
    ...what,
  });
  return {
    topology: ringOf(12),
    defaults: { router: { ospf: { helloInterval: '1s' } } },
    overrides: [{ routers: ['r1'], externals: 1000 }],
    events: [
      flap(6, { links: ['r3-r4'] }),
      flap(60, { routers: ['r8'] }),
      flap(20, { routers: ['r1'], prefixes: 1000 }),
    ],
  };
}

export const flaps = (minutes) => measure(flapping(minutes));
export const flapsHeld = (minutes) => measure(flapping(minutes), '--expose-gc');
