import { join } from 'node:path';
import { saved, scratch, stormlab } from '../support/real-time.js';

/**
 * An all-FRR ring, whose dead interval is 4 s. A link that loses every packet for 2 s leaves at most 3 s between two
 * Hellos. At 6 s the adjacency must fall, and since an impairment is the cause, that counts.
 */
export async function allFrrThreshold(t, runtime) {
  const folder = scratch(t);
  const file = saved(folder, 'ring.json', {
    topology: { generate: 'ring', routers: 3 },
    defaults: {
      router: { kind: 'frr', ospf: { helloInterval: '1s', deadInterval: '4s', retransmitInterval: '2s' } },
    },
    events: [{ at: '6s', type: 'link-change', links: ['r1-r2'], loss: '99.9999%', for: '2s' }],
    expect: { adjacencyLosses: 0 },
  });
  const search = ['--search', 'events.0.for=2s..6s', '--step', '4s', '--survive', 'expect', '--checks', '0'];
  const { stdout } = await stormlab([
    'threshold',
    file,
    ...search,
    '--runtime',
    runtime,
    '--json',
    '--out',
    join(folder, 'out'),
  ]);
  const { thresholds, runs } = JSON.parse(stdout);
  t.has(thresholds[0].searches, [{ outcome: 'found', survived: 2, failed: 6 }]);
  t.equal(runs.find(({ value }) => value === 6).metrics.adjacencyLosses, 1);
}
