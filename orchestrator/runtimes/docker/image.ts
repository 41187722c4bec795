import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type Docker from 'dockerode';
import { pack } from 'tar-stream';
import { MachineError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package-root.js';
import { ALL_PROGRAMS, KOFFI_BUILDS, koffiBinary, programFiles } from '../real-time/programs.js';
import type { ProgramFiles } from '../real-time/programs.js';
import { routerProgram } from '../real-time/router-kinds.js';
import { finished } from './build-output.js';
import type { Engine } from './engine.js';
import { hostFiles } from './host-files.js';
import { digestOf, hasImage, IMAGE_LABEL, importHostFiles } from './host-image.js';

export const IMAGE_FOLDER = '/opt/stormlab';
export const ROUTER_REPOSITORY = 'stormlab-router';
export const HOST_BASE = 'stormlab-base';
export const REGISTRY_BASE = 'node:20-bookworm-slim';

/** Docker gives the kernel's name for a processor, and Podman gives Go's. These are Node's. */
const ARCHITECTURES: Record<string, string> = { x86_64: 'x64', amd64: 'x64', aarch64: 'arm64' };

export interface Images {
  base: string;
  router: string;
}

/** A source of a base image. `get` gives its tag, or rejects with the reason. */
interface BaseSource {
  title: string;
  get(): Promise<string>;
}

function isLikeThisMachine({ info: { Architecture } }: Engine): boolean {
  return process.platform === 'linux' && (ARCHITECTURES[Architecture] ?? Architecture) === process.arch;
}

/** A base that the user has chosen is the only one. */
function baseSources(engine: Engine, chosenBase: string | undefined): BaseSource[] {
  const named = (tag: string): BaseSource => ({ title: tag, get: async () => tag });
  if (chosenBase) return [named(chosenBase)];
  const own: BaseSource = {
    title: "this machine's own files",
    get: async () => importHostFiles(engine.docker, HOST_BASE, await hostFiles()),
  };
  return [...(isLikeThisMachine(engine) ? [own] : []), named(REGISTRY_BASE)];
}

async function contextFiles(engine: Engine): Promise<ProgramFiles> {
  const files = await programFiles(ALL_PROGRAMS, false);
  files.set('Dockerfile', readFileSync(join(PACKAGE_ROOT, 'router-image', 'Dockerfile')));
  files.set('package.json', readFileSync(join(PACKAGE_ROOT, 'package.json')));
  for (const build of isLikeThisMachine(engine) ? Object.values(KOFFI_BUILDS) : [])
    files.set(`koffi/${build}`, readFileSync(koffiBinary(build)));
  return files;
}

/** The build runs Node, iproute2 and koffi on the base, so an image exists only if its base works. */
async function buildOn(
  docker: Docker,
  base: string,
  files: ProgramFiles,
  progress: (step: string) => void,
): Promise<string> {
  const buildargs = { BASE: base, ROUTER_NODE_FLAGS: routerProgram('stormlab').nodeFlags.join(' ') };
  const tag = `${ROUTER_REPOSITORY}:${digestOf([...Object.values(buildargs), ...[...files].flat()])}`;
  if (await hasImage(docker, tag)) return tag;
  progress(`Building the image on ${base}`);
  const context = pack();
  for (const [name, contents] of files) context.entry({ name, mode: 0o644 }, Buffer.from(contents));
  context.finalize();
  const build = await docker.buildImage(context as unknown as NodeJS.ReadableStream, {
    t: tag,
    buildargs,
    labels: { [IMAGE_LABEL]: '1' },
    forcerm: true,
    // Podman would keep an image for each instruction. Docker has no such option.
    ...{ layers: false },
    ...(base.startsWith(`${HOST_BASE}:`) && { networkmode: 'none' }),
  });
  await finished(docker, build);
  return tag;
}

/**
 * Builds router-image/Dockerfile, unless the engine has that very image. The base is `chosenBase`, or else
 * made of this machine's files, or where they will not do, taken from a registry.
 */
export async function ensureImage(
  engine: Engine,
  progress: (step: string) => void,
  chosenBase: string | undefined = process.env.STORMLAB_BASE_IMAGE,
): Promise<Images> {
  progress('Preparing the image');
  const files = await contextFiles(engine).catch((error: Error) => {
    throw new MachineError(`The router image could not be built: ${error.message}`);
  });
  const reasons: string[] = [];
  for (const { title, get } of baseSources(engine, chosenBase)) {
    if (reasons.length > 0) progress(`The image could not be built ${reasons[reasons.length - 1]}`);
    try {
      const base = await get();
      return { base, router: await buildOn(engine.docker, base, files, progress) };
    } catch (error) {
      reasons.push(`on ${title}: ${(error as Error).message.trim().replaceAll('\n', '\n    ')}`);
    }
  }
  throw new MachineError(
    [
      'The router image could not be built:',
      ...reasons,
      'STORMLAB_BASE_IMAGE may name a Debian image with Node 20 or later that the engine has or can pull.',
    ].join('\n  '),
  );
}
