import t from 'tap';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const lan = (ends, subnet = '192.0.2.0/29') => ({
  topology: { routers: ['a', 'b', 'c'], lans: [{ routers: ends, ...(subnet && { subnet }) }] },
});
const at = (router, last) => ({ router, address: `192.0.2.${last}` });

t.test('an end takes the address that it names, and the others the lowest that are left', async (t) => {
  const { plan, resolved } = loadScenarioObject(lan(['a', at('b', 1), at('c', 6)]));
  for (const { routers } of [plan, loadScenarioObject(resolved).plan]) {
    t.same(
      routers.map(({ config }) => formatAddress(config.interfaces[0].address)),
      ['192.0.2.2', '192.0.2.1', '192.0.2.6'],
    );
  }
  t.throws(() => loadScenarioObject(lan([at('a', 9), 'b'])), /192.0.2.9 is outside 192.0.2.0\/29/);
  t.throws(() => loadScenarioObject(lan([at('a', 7), 'b'])), /first or last address/);
  t.throws(() => loadScenarioObject(lan([at('a', 2), at('b', 2)])), /"a" has 192.0.2.2 already/);
  t.throws(() => loadScenarioObject(lan([at('a', 2), 'b'], '')), /needs a "subnet"/);
});

t.test('a router ID need be no address, and a loopback can have its own address and cost', async (t) => {
  const scenario = {
    topology: {
      routers: [
        'a',
        { name: 'b', routerId: '0.0.0.1' },
        { name: 'c', routerId: '255.255.255.255', loopback: '192.0.2.1', loopbackCost: 3, externals: 1 },
      ],
      links: [['a', 'b'], { ends: ['b', 'c'], area: 1 }],
      areas: [{ id: 1, type: 'nssa' }],
    },
  };
  for (const coldStart of ['full', 'skip']) {
    const run = await simulate({ ...scenario, coldStart });
    t.match(run.result.metrics, { converged: true });
    t.match(run.routes('a'), {
      '10.255.0.2/32': { cost: 10 },
      '192.0.2.1/32': { cost: 23 },
      '100.64.0.0/32': { via: ['b'] },
    });
    t.notOk(run.routes('a')['0.0.0.1/32']);
  }
  const zero = { topology: { routers: [{ name: 'a', routerId: '0.0.0.0' }] } };
  t.throws(() => loadScenarioObject(zero), /other than "0.0.0.0"/);
});
