/** These need `make build` first. */

import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { projectWithPackage } from './support/installed.js';
import { needsRuntime, quick, saved } from './support/real-time.js';

const { at, home, command } = await projectWithPackage(t, ['tap', '@types/node']);
const node = (...args) => execa(process.execPath, args, { cwd: at(), reject: false, all: true });

t.test("a user's own test passes, with the examples and the schema at hand", async (t) => {
  t.ok(existsSync(join(home, 'scenarios/scenario.schema.json')));
  t.match(await node(command, 'validate', join(home, 'scenarios/external-leak.json')), { exitCode: 0 });
  copyFileSync(join(home, 'examples/network.test.mjs'), at('network.test.mjs'));
  const { exitCode, all } = await node('network.test.mjs');
  t.equal(exitCode, 0, 'the example passes', { all });
});

t.test('the API has its types', async (t) => {
  const source = `import { InputError, load, run, threshold } from 'ospf-stormlab';
    const seconds: number | null = (await run(load('a.json'))).result.metrics.convergenceSeconds;
    const { result } = await threshold({}, { search: { path: 'a', from: 1, to: '2s' } });
    console.log(seconds, result.thresholds[0].median?.toFixed(), InputError.name);
    // @ts-expect-error
    await run('a.json', { runtime: 'cloud' });`;
  writeFileSync(at('use.ts'), source);
  copyFileSync(join(home, 'examples/plugin/backlog-grace.ts'), at('plugin.ts'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--lib', 'es2023'];
  t.match(
    await node(join(PACKAGE_ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'use.ts', 'plugin.ts'),
    {
      exitCode: 0,
      all: /^$/,
    },
  );
});

t.test("the programs, and so the image's tag, owe nothing to the working folder", async (t) => {
  const script = `const { programFiles } = await import(process.argv[1]);
    process.stdout.write((await programFiles(['daemon'], false)).get('daemon-code.cjs'));`;
  const module = join(home, 'dist/orchestrator/runtimes/real-time/programs.js');
  const [one, other] = await Promise.all(
    [home, at()].map((cwd) =>
      execa(process.execPath, ['--input-type=module', '-e', script, module], { cwd }),
    ),
  );
  t.ok(one.stdout.length > 0 && one.stdout === other.stdout);
});

t.test('it runs in containers', await needsRuntime('docker'), async (t) => {
  const file = saved(
    at(),
    'pair.json',
    quick({ generate: 'line', routers: 2 }, { expect: { converged: true } }),
  );
  const { exitCode, all } = await node(command, 'run', file, '--runtime', 'docker', '--out', 'pair');
  t.equal(exitCode, 0, 'it converges', { all });
  t.ok(existsSync(at('pair/report.html')));
});
