/** The CPU limits of containers, in either version of cgroups. */

import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROC } from '../linux/namespace.js';
import { HOST_CGROUPS } from './mounts.js';

const CONTAINER_ID = /[0-9a-f]{64}/;

const read = (folder: string, name: string): string => readFileSync(join(folder, name), 'utf8').trim();

/** The container's own view of its cgroup, which is read-only. */
function ownView(pid: number): { version: 1 | 2; folder: string } {
  const mount = `${PROC}/${pid}/root/sys/fs/cgroup`;
  return existsSync(`${mount}/cgroup.procs`)
    ? { version: 2, folder: mount }
    : { version: 1, folder: `${mount}/cpu` };
}

export function containerCpuLimit(pid: number): number | null {
  const { version, folder } = ownView(pid);
  const names = version === 2 ? ['cpu.max'] : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'];
  const [quota, period] = names
    .filter((name) => existsSync(join(folder, name)))
    .flatMap((name) => read(folder, name).split(' '))
    .map(Number);
  return quota > 0 ? quota / period : null;
}

/** The host's cgroups by inode, which is the same in every mount and cgroup namespace, as no path is. */
const hostCgroups = new Map<number, string>();

function indexCgroups(folder: string): void {
  try {
    hostCgroups.set(statSync(folder).ino, folder);
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      if (entry.isDirectory()) indexCgroups(join(folder, entry.name));
  } catch {
    // It has just gone, or is another user's.
  }
}

export function setContainerQuota(pid: number, quotaUs: number, periodUs: number): void {
  const { version, folder } = ownView(pid);
  const { ino } = statSync(folder);
  if (!hostCgroups.has(ino)) indexCgroups(version === 2 ? HOST_CGROUPS : `${HOST_CGROUPS}/cpu`);
  const writable = hostCgroups.get(ino);
  // A container that shares the host's cgroup namespace sees a cgroup that is not its own.
  if (!writable || !CONTAINER_ID.test(writable)) throw new Error("its cgroup is not among the host's");
  const settings =
    version === 2
      ? { 'cpu.max': `${quotaUs} ${periodUs}` }
      : { 'cpu.cfs_period_us': periodUs, 'cpu.cfs_quota_us': quotaUs };
  for (const [name, value] of Object.entries(settings)) writeFileSync(join(writable, name), String(value));
}
