/** Finds a Node of each supported major version. */

import { delimiter, dirname, resolve } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../orchestrator/errors.js';
import { fromCondaForge } from './conda-forge.js';

export const NODE_MAJORS = [20, 22, 24];

interface Node {
  path: string;
  version: string;
}

async function nodeAt(path: string): Promise<Node> {
  const { stdout, failed } = await execa(path, ['--version'], { reject: false, stdin: 'ignore' });
  const version = failed ? undefined : /^v(\d+\.\d+\.\d+)/.exec(stdout)?.[1];
  if (!version) throw new InputError(`STORMLAB_NODES names ${path}, which is not a \`node\` program.`);
  return { path, version };
}

/** One that STORMLAB_NODES names, or the one that is running, or conda-forge's. */
export async function findNode(major: number): Promise<Node | { missing: string }> {
  const named = (process.env.STORMLAB_NODES ?? '').split(delimiter).filter(Boolean);
  const atHand = await Promise.all([...named, process.execPath].map((path) => nodeAt(resolve(path))));
  const found =
    atHand.find(({ version }) => version.startsWith(`${major}.`)) ??
    (await fromCondaForge(`node-${major}`, `nodejs=${major}`, 'node'));
  if ('path' in found) return nodeAt(found.path);
  return { missing: `there is no Node ${major}. Name its \`node\` in STORMLAB_NODES, or ${found.remedy}` };
}

/** The setting under which the programs beside `path` come first, such as a Node's own `npm`. */
export const firstOnPath = (path: string): { PATH: string } => ({
  PATH: `${dirname(path)}${delimiter}${process.env.PATH ?? ''}`,
});
