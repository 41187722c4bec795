import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from 'tar-stream';
import { ACCOUNT_FILES, FRR_SETTINGS_FILES } from '../../../router-image/peers/system-files.js';
import { MachineError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package-root.js';
import type { PeerKind } from '../../model/plan.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { locate, missingPeer } from '../real-time/peer-packages.js';
import type { Engine } from './engine.js';
import { digestOf, finished, hasImage, IMAGE_LABEL, librariesOf } from './host-image.js';
import { ensureImage, HOST_BASE, REGISTRY_BASE } from './image.js';

const SETTINGS = { ...ACCOUNT_FILES, ...FRR_SETTINGS_FILES };

/** Each path in the image, and the path here. */
async function hostFiles(kind: PeerKind): Promise<[string, string][]> {
  const { programs: daemons, client } = ROUTER_KINDS[kind].peer;
  const programs = [...daemons, client].flatMap((program): [string, string][] => {
    const path = locate(program);
    return path ? [[program.startsWith('/') ? program : `/bin/${program}`, path]] : [];
  });
  const libraries = await librariesOf(programs.map(([, path]) => path));
  return [...programs, ...libraries.map((path): [string, string] => [path, path])];
}

/**
 * The router image with a real daemon added: this machine's own, where the base is made of this machine's
 * files too, and otherwise Debian's package on a base from a registry.
 */
export async function ensurePeerImage(
  kind: PeerKind,
  engine: Engine,
  progress: (step: string) => void,
): Promise<string> {
  const { docker } = engine;
  const missing = missingPeer(kind);
  const chosenBase = process.env.STORMLAB_BASE_IMAGE || (missing ? REGISTRY_BASE : undefined);
  try {
    const { base, router } = await ensureImage(engine, progress, chosenBase);
    const fromHost = base.startsWith(`${HOST_BASE}:`) && !missing;
    const files = fromHost ? await hostFiles(kind) : [];
    const dockerfile = readFileSync(join(PACKAGE_ROOT, 'router-image', 'peers', 'Dockerfile'));
    const versions = files.map(([, path]) => `${path} ${statSync(path).size} ${statSync(path).mtimeMs}`);
    const tag = `stormlab-${kind}:${digestOf([router, dockerfile, JSON.stringify(SETTINGS), ...versions])}`;
    if (await hasImage(docker, tag)) return tag;
    progress(`Building the ${kind} image`);
    const context = pack();
    context.entry({ name: 'Dockerfile' }, dockerfile);
    context.entry({ name: 'host', type: 'directory' });
    if (fromHost) context.entry({ name: 'host/var/run', type: 'symlink', linkname: '../run' });
    for (const [inside, path] of files)
      context.entry({ name: `host${inside}`, mode: 0o755 }, readFileSync(path));
    for (const [path, text] of Object.entries(SETTINGS)) context.entry({ name: `settings${path}` }, text);
    context.finalize();
    const build = await docker.buildImage(context as unknown as NodeJS.ReadableStream, {
      t: tag,
      buildargs: { BASE: router, PACKAGE: fromHost ? '' : ROUTER_KINDS[kind].peer.debianPackage },
      labels: { [IMAGE_LABEL]: '1' },
      forcerm: true,
      ...(fromHost && { networkmode: 'none' }),
    });
    await finished(docker, build);
    return tag;
  } catch (error) {
    const remedy = missing
      ? `\nWithout a registry it is made from this machine's files, but ${missing}.`
      : '';
    throw new MachineError(`The ${kind} image could not be built: ${(error as Error).message}${remedy}`);
  }
}
