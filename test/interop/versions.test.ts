import t from 'tap';
import { run } from '../../orchestrator/index.js';
import { labOf } from '../support/real-time.js';
import { CASES } from './cases.js';
import { needsPeers } from './drill.js';
import { network } from './networks.js';
import { FRR_HAS_HMAC, VERSIONS } from './versions.js';

t.jobs = 3;
const netns = await needsPeers('netns');

for (const name of ['private state', 'keys with b', 'keys with f', 'extreme values with f'])
  t.test(name, { ...netns }, (t) => CASES[name](t, 'netns'));

t.test("a result records the peers' versions", { ...netns }, async (t) => {
  const { result } = await run(network(['f', 'b'], { links: [['f', 'b']] }), { runtime: 'netns' });
  t.has(result.environment, VERSIONS);
});

t.test(
  'what this version of FRR cannot honour is refused before the routers start',
  { ...netns },
  async (t) => {
    const [ospf, reason] = FRR_HAS_HMAC
      ? [{ minLsArrival: '5001ms' }, 'cuts a "minLsArrival" above 5 s down to 5 s']
      : [{ authentication: { type: 'hmac-sha256', key: 'k' } }, '"hmac-sha256" needs FRR 10 or later'];
    const events = [{ at: '1h', type: 'router-change', routers: 'all', ospf }];
    const links = [['o', 'f']];
    for (const scenario of [
      network(['o', 'f'], { links }, {}, { f: { ospf } }),
      network(['o', 'f'], { links }, { events }),
    ])
      await t.rejects(labOf(t, 'netns', scenario), {
        name: 'MachineError',
        message: new RegExp(`^Router f cannot .*${reason}, and this is FRR ${VERSIONS.frr}`),
      });
  },
);
