import { runDaemon } from './children.js';

/** The word after "version" in what a daemon prints for `--version`. */
export function versionOf(program: string): string {
  const { failed, output } = runDaemon(program, ['--version']);
  const version = /version v?(\d\S*)/.exec(output)?.[1];
  if (failed || !version) throw new Error(`${program} does not tell its version: ${output}`);
  return version;
}
