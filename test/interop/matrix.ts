/** The wide matrix, too long for `make test`: `make interop` runs it. */

import t from 'tap';
import { REAL_TIME } from '../support/real-time.js';
import { CASES, DAEMON_CASES } from './cases.js';
import { needsPeers } from './drill.js';

t.jobs = 6;

for (const runtime of REAL_TIME) {
  const options = await needsPeers(runtime);
  for (const [name, test] of Object.entries({ ...CASES, ...(runtime === 'netns' && DAEMON_CASES) }))
    t.test(`${name} in ${runtime}`, { ...options }, (t) => test(t, runtime));
}
