import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** An ordinary user's PATH often leaves out the folders that hold `ip`, `tc` and `dockerd`. */
export function systemPath(): string {
  return [process.env.PATH, '/usr/local/sbin', '/usr/sbin', '/sbin'].filter(Boolean).join(delimiter);
}

export function findProgram(name: string): string | null {
  return (
    systemPath()
      .split(delimiter)
      .map((folder) => join(folder, name))
      .find(existsSync) ?? null
  );
}

const PACKAGES: Record<string, string> = {
  ip: 'iproute2',
  tc: 'iproute2',
  unshare: 'util-linux',
  nsenter: 'util-linux',
  dockerd: 'docker.io',
};

/** Says which of the programs are absent, and how to get them; null if none is. */
export function missingPrograms(...names: string[]): string | null {
  const absent = names.filter((name) => findProgram(name) === null);
  if (absent.length === 0) return null;
  const packages = new Set(absent.map((name) => PACKAGES[name] ?? name));
  return `${absent.join(' and ')} cannot be found (on Debian or Ubuntu: apt install ${[...packages].join(' ')})`;
}

export const isRoot = (): boolean => process.getuid?.() === 0;
