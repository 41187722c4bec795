/** The wide matrix, too long for `make test`: `make interop` runs it. */

import t from 'tap';
import { PROFILES } from '../../orchestrator/scenario/ospf/profiles.js';
import { REAL_TIME } from '../support/real-time.js';
import { drill, needsPeers } from './drill.js';
import { gracefulRestarts } from './graceful.js';
import { areas, changes, mixed, multipoint, subSecond, virtualLink } from './networks.js';

t.jobs = 3;

const NETWORKS = {
  ...Object.fromEntries(Object.keys(PROFILES).map((profile) => [`a storm under ${profile}`, mixed(profile)])),
  ...Object.fromEntries(['o', 'f', 'b'].map((letter) => [`areas bordered by ${letter}`, areas(letter)])),
  ...Object.fromEntries(
    ['of', 'fo', 'ob', 'bo'].map((ends) => [`a virtual link ${ends}`, virtualLink(...ends)]),
  ),
  'changes to FRR': changes('f'),
  'changes to BIRD': changes('b'),
  'point-to-multipoint with FRR': multipoint(),
  'sub-second Hellos with FRR': subSecond(),
};

for (const runtime of REAL_TIME) {
  const options = await needsPeers(runtime);
  for (const [name, scenario] of Object.entries(NETWORKS))
    t.test(`${name} in ${runtime}`, { ...options }, async (t) => (await drill(t, runtime, scenario)).storm());
  for (const letter of ['f', 'b'])
    t.test(`graceful restarts with ${letter} in ${runtime}`, { ...options }, (t) =>
      gracefulRestarts(t, runtime, letter),
    );
}
