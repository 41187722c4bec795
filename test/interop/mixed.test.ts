import t from 'tap';
import { REAL_TIME } from '../support/real-time.js';
import { drill, needsPeers } from './drill.js';
import { mixed } from './networks.js';

t.jobs = REAL_TIME.length;

for (const runtime of REAL_TIME) {
  t.test(
    `ours, FRR and BIRD ride out a storm together in ${runtime}`,
    await needsPeers(runtime),
    async (t) => {
      const { lab, index, storm } = await drill(t, runtime, mixed());
      const lans = (await lab.inspect(index('o1'), 'interfaces')).filter(({ type }) => type === 'broadcast');
      t.same(
        lans.map(({ state }) => state),
        ['DR', 'Backup', 'DROther'],
        'ours has each role on a LAN',
      );

      const asked = async (name, ...argv) => (await lab.exec(index(name), argv)).stdout;
      t.match(
        await asked('f', 'vtysh', '-c', 'show ip ospf neighbor'),
        /10\.255\.0\.4 .*Full/,
        'vtysh finds its FRR',
      );
      t.match(
        await asked('b', 'birdc', 'show ospf neighbors'),
        /10\.255\.0\.4\s.*Full/,
        'birdc finds its BIRD',
      );
      t.match(
        JSON.stringify(await lab.inspect(index('b'), 'database')),
        '10.255.0.2',
        'a peer shows its database',
      );
      await storm();
    },
  );
}
