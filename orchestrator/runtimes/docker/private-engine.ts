import { spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { MachineError } from '../../errors.js';
import { startLocalReaper } from '../leftovers/reaper.js';
import { removeLocal } from '../leftovers/local.js';
import { newName, scratchFolder } from '../leftovers/names.js';
import { isRoot, missingPrograms, systemPath } from '../real-time/host-programs.js';
import type { Endpoint } from './endpoints.js';

export const PRIVATE_SOURCE = 'a private engine';

const START_TIMEOUT_MS = 120_000;
const NAMESPACES = ['--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];

/**
 * The first process of the engine's PID namespace. It ends when the engine does or its input closes, and the
 * kernel then ends every container and undoes every mount. A /run of its own hides the host's containerd.
 */
const INIT = `
  mount -t tmpfs tmpfs /run || exit
  exec 3<&0
  "$@" & engine=$!
  (read -r _ <&3; kill -KILL $engine) &
  wait $engine`;

export interface PrivateEngine {
  endpoint: Endpoint;
  /** Of a process in its network namespace, once it answers. */
  pid: number;
  throwIfEnded(): void;
  stop(): Promise<void>;
}

/** Why this process cannot start an engine of its own, or null. */
export async function privateEngineRefusal(): Promise<string | null> {
  if (process.platform !== 'linux' || !isRoot()) return 'only root on Linux can start one';
  const missing = missingPrograms('dockerd', 'unshare');
  if (missing) return missing;
  const trial = await execa('unshare', [...NAMESPACES, 'true'], {
    env: { PATH: systemPath() },
    reject: false,
  });
  return trial.failed ? `namespaces cannot be made here (${trial.stderr})` : null;
}

/** It has no network, and touches neither the host's firewall nor any other engine's files. */
export function startPrivateEngine(amend: (command: string[]) => string[] = (same) => same): PrivateEngine {
  const name = newName();
  const cancelReaper = startLocalReaper(name);
  const at = (file: string): string => join(scratchFolder(name), file);
  mkdirSync(scratchFolder(name), { mode: 0o700 });
  writeFileSync(at('config.json'), '{}');
  const url = `unix://${at('docker.sock')}`;
  const dockerd = [
    ...['dockerd', '--host', url, '--config-file', at('config.json'), '--pidfile', at('pid')],
    ...['--data-root', at('data'), '--exec-root', '/run/docker', '--log-level=error'],
    ...['--bridge=none', '--iptables=false', '--ip6tables=false', '--ip-forward=false', '--ip-masq=false'],
    ...['--exec-opt', 'native.cgroupdriver=cgroupfs', '--cgroup-parent', name],
  ];
  const log = openSync(at('log'), 'w');
  const child = spawn('unshare', [...NAMESPACES, 'sh', '-c', INIT, 'sh', ...amend(dockerd)], {
    cwd: '/',
    detached: true,
    env: { PATH: systemPath() },
    stdio: ['pipe', log, log],
  });
  closeSync(log);
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  const giveUpMs = performance.now() + START_TIMEOUT_MS;
  return {
    endpoint: { url, source: PRIVATE_SOURCE },
    pid: child.pid ?? 0,
    throwIfEnded() {
      if (child.exitCode === null && child.signalCode === null && performance.now() < giveUpMs) return;
      const lastLines = readFileSync(at('log'), 'utf8').trim().split('\n').slice(-5).join('\n  ');
      throw new MachineError(`The private Docker engine did not start:\n  ${lastLines}`);
    },
    async stop() {
      child.stdin?.destroy();
      await ended;
      await removeLocal(name);
      cancelReaper();
    },
  };
}
