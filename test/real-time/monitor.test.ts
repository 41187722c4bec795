import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  QUICK,
  REAL_TIME,
  needsRuntime,
  quick,
  saved,
  scratch,
  stormlab,
  until,
} from '../support/real-time.js';

const topology = {
  routers: ['a', 'b', 'c'],
  lans: [{ name: 'lan', routers: ['a', 'b'] }],
  links: [{ ends: ['b', 'c'], delay: '2ms' }],
};
const monitors = [{ lan: 'lan' }, { link: 'b-c' }, { router: 'a' }];
const ospf = { ...QUICK, deadInterval: '3s' };

for (const runtime of REAL_TIME) {
  t.test(`every kind of listener works in ${runtime}`, await needsRuntime(runtime), async (t) => {
    const folder = scratch(t);
    const events = [{ at: '500ms', type: 'inject-externals', routers: ['c'], count: 200 }];
    const file = saved(folder, 'watched.json', quick(topology, { monitors, events }, { ospf }));
    const { stdout, stderr } = await stormlab([
      'run',
      file,
      '--runtime',
      runtime,
      '--json',
      '--out',
      join(folder, 'run'),
    ]);
    t.match(
      JSON.parse(stdout),
      { status: 'passed', links: 1, lans: 1, metrics: { converged: true } },
      { message: stderr },
    );
    const {
      vantages,
      changes,
      topology: seen,
    } = JSON.parse(readFileSync(join(folder, 'run/monitor.json'), 'utf8'));
    t.same(vantages.map(({ vantage, lsas }) => [vantage, lsas.external.first]).sort(), [
      ['a', 200],
      ['b-c', 200],
      ['lan', 200],
    ]);
    t.match(changes, { heavyHitters: [{ name: 'externals from c', lsas: 200 }], storms: { length: 1 } });
    t.same(
      seen.routers.map(({ name }) => name),
      ['a', 'b', 'c'],
    );
    t.ok(existsSync(join(folder, 'run/monitor.html')));
  });
}

t.test('`monitor` follows a live lab until it goes down', await needsRuntime('netns'), async (t) => {
  const folder = scratch(t);
  const options = { env: { STORMLAB_LABS: folder } };
  const file = saved(
    folder,
    'lab.json',
    quick({ generate: 'ring', routers: 3 }, { monitors: [{ router: 'r1' }] }),
  );
  t.teardown(() => stormlab(['down'], options));
  t.equal((await stormlab(['up', file, '--runtime', 'netns'], options)).exitCode, 0);
  const monitor = stormlab(['monitor', '--ndjson'], options);
  t.teardown(() => monitor.kill());
  let printed = '';
  monitor.stdout.on('data', (text) => (printed += text));
  await stormlab(
    ['inject', JSON.stringify({ type: 'flap', links: ['r2-r3'], period: '1500ms', times: 200 })],
    options,
  );
  await until('the flap is told', () => printed.includes('flapping'));
  await stormlab(['down'], options);
  const { exitCode, stdout } = await monitor;
  t.equal(exitCode, 0);
  const lines = stdout.split('\n').map((line) => JSON.parse(line));
  t.match(
    lines.find(({ kind }) => kind === 'link-down'),
    { subject: 'link r2 – r3', area: '0.0.0.0' },
  );
  t.match(
    lines.find(({ kind }) => kind === 'flapping'),
    { subject: 'link r2 – r3' },
  );
});
