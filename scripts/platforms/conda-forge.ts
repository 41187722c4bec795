import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { buildOnce, CACHE } from './root.js';

export const answers = async (program: string): Promise<boolean> =>
  !(await execa(program, ['--version'], { reject: false, stdin: 'ignore' })).failed;

/** A program of a conda-forge package, which is kept in the cache under `name`; or the remedy for its lack. */
export async function fromCondaForge(
  name: string,
  spec: string,
  program: string,
): Promise<{ path: string } | { remedy: string }> {
  const prefix = join(CACHE, name);
  if (!existsSync(prefix)) {
    if (!(await answers('micromamba'))) return { remedy: 'install micromamba, which can fetch it.' };
    console.error(`Fetching ${spec} from conda-forge into ${prefix}.`);
    const create = ['micromamba', 'create', '--yes', '--quiet', '--override-channels', '-c', 'conda-forge'];
    try {
      await buildOnce(prefix, [...create, '-p', `${prefix}.partial`, '--relocate-prefix', prefix, spec]);
    } catch (error) {
      return { remedy: `see why micromamba failed. ${(error as Error).message}` };
    }
  }
  const path = join(prefix, 'bin', program);
  return (await answers(path)) ? { path } : { remedy: `delete ${prefix}, whose ${program} does not run.` };
}
