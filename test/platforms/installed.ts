/** The packed package, installed by each Node's own npm and run by that Node. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { findNode, NODE_MAJORS, firstOnPath } from '../../scripts/platforms/nodes.js';
import { installGlobally, pack } from '../support/installed.js';
import { needs } from '../support/needs.js';
import { needsRuntime, quick, saved, scratch } from '../support/real-time.js';

const folder = scratch(t);
const tarball = await pack(folder);

/** It draws on each source of chance, and on the functions of Math whose last digit is up to the engine. */
const simulated = saved(folder, 'simulated.json', {
  seed: 7,
  topology: { generate: 'waxman', routers: 20, links: 40 },
  defaults: { router: { cpu: 0.02 }, link: { delay: '5ms', jitter: '2ms', loss: '2%' } },
  events: [
    { at: '1s', type: 'inject-externals', routers: { random: 2 }, count: 1000 },
    { at: '3s', type: 'link-down', links: { random: 3 }, for: '20s' },
  ],
});

const real = saved(
  folder,
  'real.json',
  quick(
    { generate: 'ring', routers: 4 },
    {
      events: [
        { at: '0s', type: 'link-change', links: ['r1-r2'], delay: '5ms' },
        { at: '0s', type: 'inject-externals', routers: ['r1'], count: 200 },
      ],
      expect: { converged: true },
    },
    { cpu: 0.5 },
  ),
);

const nodes = await Promise.all(NODE_MAJORS.map(findNode));
const runtimes = { netns: await needsRuntime('netns'), docker: await needsRuntime('docker') };
const simulations = [];

for (const [index, { path, version, missing }] of nodes.entries()) {
  t.test(`Node ${version ?? NODE_MAJORS[index]}`, needs(missing), async (t) => {
    const env = firstOnPath(path);
    const stormlab = await installGlobally(tarball, join(folder, version), env);
    async function run(t, file, runtime) {
      const out = join(folder, version, runtime);
      const { exitCode, stderr } = await execa(
        stormlab,
        ['run', file, '--runtime', runtime, '--routes', '--out', out],
        {
          env,
          cwd: folder,
          stdin: 'ignore',
          reject: false,
        },
      );
      t.equal(exitCode, 0, `it passes in ${runtime}`, { stderr });
      t.notMatch(stderr, /\(node:\d+\)/, 'Node warns of nothing');
      t.ok(existsSync(join(out, 'report.html')), 'it writes its report');
      const read = (name) => readFileSync(join(out, name), 'utf8');
      const result = JSON.parse(read('result.json'));
      t.match(result, { runtime, metrics: { converged: true }, environment: { node: version } });
      return { result, read };
    }

    const { result, read } = await run(t, simulated, 'sim');
    t.ok(result.metrics.retransmissions > 0, 'chance had a part in it');
    const { metrics, events, counters, byRouter } = result;
    const files = ['timeline.csv', 'events.ndjson', 'routes.json'].map(read);
    simulations.push({ version, figures: { metrics, events, counters, byRouter, files } });

    for (const [runtime, options] of Object.entries(runtimes)) {
      await t.test(runtime, { ...options }, async (t) => {
        const { result } = await run(t, real, runtime);
        t.ok(
          result.byRouter.every(({ lsas }) => lsas === 204),
          'each holds 4 router LSAs and 200 externals',
        );
      });
    }
  });
}

const alone = nodes.filter(({ missing }) => !missing).length < 2 ? 'there is only one Node' : null;

t.test('sim gives the same figures on every Node', needs(alone), async (t) => {
  const [first, ...others] = simulations;
  for (const { version, figures } of others)
    t.strictSame(figures, first.figures, `${version} and ${first.version}`);
});
