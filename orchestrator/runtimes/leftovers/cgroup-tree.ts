import { existsSync, readdirSync, readFileSync, rmdirSync } from 'node:fs';
import { join, relative } from 'node:path';

export interface Hierarchy {
  version: 1 | 2;
  mount: string;
  /** Empty in version 2. */
  controllers: string[];
  /** The folder of this process's cgroup. */
  own: string;
}

export function hierarchies(): Hierarchy[] {
  if (!existsSync('/proc/self/cgroup')) return [];
  const lines = (file: string): string[] => readFileSync(file, 'utf8').trim().split('\n');
  const memberships = lines('/proc/self/cgroup').map(
    (line) => /^\d+:([^:]*):(.*)$/.exec(line) ?? ['', '-', ''],
  );
  return lines('/proc/self/mountinfo').flatMap((line): Hierarchy[] => {
    const [before, after] = line.split(' - ').map((half) => half.split(' '));
    if (after[0] !== 'cgroup' && after[0] !== 'cgroup2') return [];
    const version = after[0] === 'cgroup' ? 1 : 2;
    const controllers = version === 1 ? after[2].split(',') : [];
    const path = memberships.find(([, names]) =>
      version === 2 ? names === '' : controllers.includes(names.split(',')[0]),
    )?.[2];
    const [root, mount] = before.slice(3, 5);
    return path === undefined
      ? []
      : [{ version, mount, controllers, own: join(mount, relative(root, path)) }];
  });
}

/** From a process's own cgroup up to the root. Ours are always made in one of these. */
export function lineage({ mount, own }: Hierarchy): string[] {
  const folders = [own];
  while (folders[folders.length - 1].length > mount.length)
    folders.push(join(folders[folders.length - 1], '..'));
  return folders;
}

function childrenOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? [entry.name] : [],
    );
  } catch {
    // It has just gone, or is not ours to read.
    return [];
  }
}

/** The cgroups whose name is wanted, anywhere on the machine. */
export function findCgroups(wanted: (name: string) => boolean): string[] {
  const search = (folder: string): string[] =>
    childrenOf(folder).flatMap((name) => (wanted(name) ? [join(folder, name)] : search(join(folder, name))));
  return hierarchies().flatMap(({ mount }) => search(mount));
}

/** False while a process is still inside. */
export function removeCgroup(folder: string): boolean {
  for (const name of childrenOf(folder)) removeCgroup(join(folder, name));
  try {
    rmdirSync(folder);
    return true;
  } catch {
    return !existsSync(folder);
  }
}
