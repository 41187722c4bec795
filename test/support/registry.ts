import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { findProgram } from '../../orchestrator/runtimes/real-time/host-programs.js';
import { until } from './lab.js';
import { REGISTRY } from './swarm.js';

/** Debian's package is only unpacked, since to install it would start a registry on the host's own network. */
export async function registryProgram(folder) {
  const installed = findProgram('docker-registry');
  if (installed) return installed;
  if ((await execa('apt-get', ['download', 'docker-registry'], { cwd: folder, reject: false })).failed)
    return null;
  await execa('dpkg-deb', ['--extract', readdirSync(folder).find((name) => name.endsWith('.deb')), '.'], {
    cwd: folder,
  });
  return join(folder, 'usr/bin/docker-registry');
}

/** A registry on the swarm's switch that asks for a password. Gives a DOCKER_CONFIG that is logged in to it. */
export async function startRegistry(t, swarm, program, folder) {
  const config = {
    version: '0.1',
    storage: { filesystem: { rootdirectory: join(folder, 'store') } },
    http: { addr: REGISTRY },
    // Finding no such file, it makes up a password and logs it.
    auth: { htpasswd: { realm: 'test', path: join(folder, 'htpasswd') } },
  };
  writeFileSync(join(folder, 'registry.yml'), JSON.stringify(config));
  const registry = swarm.onSwitch([program, 'serve', join(folder, 'registry.yml')], {
    reject: false,
    stdout: 'ignore',
  });
  t.teardown(async () => {
    registry.kill();
    await registry;
  });
  let log = '';
  registry.stderr.on('data', (chunk) => (log += chunk));
  await until('the registry listens', () => log.includes('listening on') || registry.exitCode !== null);
  const password = /password="?([\w-]+)/.exec(log)?.[1];
  if (!password) throw new Error(`The registry did not start: ${log}`);
  mkdirSync(join(folder, 'client'));
  const auths = { [REGISTRY]: { auth: btoa(`docker:${password}`) } };
  writeFileSync(join(folder, 'client', 'config.json'), JSON.stringify({ auths }));
  return join(folder, 'client');
}
