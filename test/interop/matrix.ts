/** The wide matrix, too long for `make test`: `make interop` runs it. */

import t from 'tap';
import { REAL_TIME } from '../support/real-time.js';
import { adviceHolds } from './advice.js';
import { CASES, DAEMON_CASES } from './cases.js';
import { needsPeers } from './drill.js';

const all = [];
for (const runtime of REAL_TIME) {
  const options = await needsPeers(runtime);
  for (const [name, test] of Object.entries({ ...CASES, ...(runtime === 'netns' && DAEMON_CASES) }))
    all.push([`${name} in ${runtime}`, { ...options }, (t) => test(t, runtime)]);
  for (const kind of ['frr', 'bird'])
    all.push([`advice for ${kind} in ${runtime}`, { ...options }, (t) => adviceHolds(t, runtime, kind)]);
}

const isStorm = ([name]) => name.startsWith('a storm');
const group = (name, jobs, tests) =>
  t.test(name, async (t) => {
    t.jobs = jobs;
    await Promise.all(tests.map((each) => t.test(...each)));
  });

// The storms need CPU time, and an FRR that lacks it keeps losing its adjacencies. The rest mostly wait for timers.
t.jobs = 2;
group('storms', 2, all.filter(isStorm));
group(
  'the rest',
  4,
  all.filter((each) => !isStorm(each)),
);
