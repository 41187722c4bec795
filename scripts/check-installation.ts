/** Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a newcomer would. */

import { ok } from 'node:assert';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import type { RunResult } from '../orchestrator/model/result.js';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { withEngine } from '../orchestrator/runtimes/docker/engine.js';

const INSTALLED = 'node_modules/ospf-stormlab';

async function tryOut(how: string, source: string, cwd: string): Promise<void> {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
  const here = execa({ cwd, stdin: 'ignore' });
  await here('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source, 'tap@21']);
  ok(existsSync(join(cwd, INSTALLED, 'scenarios/scenario.schema.json')), 'the schema is installed');
  await here('npx', ['--no', 'stormlab', 'init']);
  for (const [scenario, runtime] of [
    [`${INSTALLED}/scenarios/fibre-cut.json`, 'sim'],
    ['scenario.json', 'docker'],
  ]) {
    const { stdout } = await here('npx', [
      '--no',
      'stormlab',
      'run',
      scenario,
      '--runtime',
      runtime,
      '--out',
      runtime,
      '--json',
    ]);
    const result = JSON.parse(stdout) as RunResult;
    ok(result.metrics.converged && result.runtime === runtime, `it converges in ${runtime}`);
    ok(existsSync(join(cwd, runtime, 'report.html')), 'it writes its report');
  }
  copyFileSync(join(cwd, INSTALLED, 'examples/network.test.mjs'), join(cwd, 'network.test.mjs'));
  await here(process.execPath, ['network.test.mjs']);
  console.log(`Installed from ${how}, it runs in sim and in containers, and passes the example test.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'stormlab-installation-'));
try {
  const { stdout } = await execa('npm', ['pack', '--silent', '--pack-destination', scratch], {
    cwd: PACKAGE_ROOT,
  });
  await withEngine(async () => {
    await tryOut('npm pack', join(scratch, stdout.split('\n').at(-1) ?? ''), join(scratch, 'from a pack'));
    await tryOut('a git URL', `git+${pathToFileURL(PACKAGE_ROOT).href}`, join(scratch, 'from-git'));
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
