import { spawnSync } from 'node:child_process';

/** The word after "version" in what a daemon prints for `--version`. BIRD prints it to standard error. */
export function versionOf(program: string): string {
  const { stdout, stderr, error } = spawnSync(program, ['--version'], { encoding: 'utf8' });
  const version = /version v?(\d\S*)/.exec(`${stdout}${stderr}`)?.[1];
  if (!version) throw new Error(`${program} does not tell its version: ${error?.message ?? stderr.trim()}`);
  return version;
}
