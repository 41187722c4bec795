import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { folderWith } from './scenario-files.js';

/**
 * A project outside the checkout that holds what `npm pack` makes of the last build, with only the declared
 * dependencies and `extras` linked in. It needs no registry; `make nightly` does real installations.
 */
export async function projectWithPackage(t, extras = []) {
  const at = folderWith(t, { 'package.json': { type: 'module' } });
  const home = at('node_modules/ospf-stormlab');
  mkdirSync(home, { recursive: true });
  await execa('tar', ['-xzf', await pack(at()), '--strip-components=1', '-C', home]);
  const { dependencies, bin } = JSON.parse(readFileSync(join(home, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), ...extras]) {
    mkdirSync(dirname(at(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(PACKAGE_ROOT, 'node_modules', name), at(`node_modules/${name}`));
  }
  return { at, home, command: join(home, bin.stormlab) };
}

/** What `npm pack` makes of the last build. */
export async function pack(folder) {
  const { stdout } = await execa(
    'npm',
    ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder],
    { cwd: PACKAGE_ROOT },
  );
  return join(folder, stdout.split('\n').at(-1));
}

/** As `npm install --global` does for a user, from the registry, but under `prefix`. Gives the command's path. */
export async function installGlobally(tarball, prefix, env = {}) {
  const flags = ['--engine-strict', '--no-audit', '--no-fund', '--prefer-offline'];
  await execa('npm', ['install', '--global', '--prefix', prefix, ...flags, tarball], {
    env,
    stdin: 'ignore',
  });
  return join(prefix, 'bin/stormlab');
}
