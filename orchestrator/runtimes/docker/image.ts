import { existsSync, readFileSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { pack } from 'tar-stream';
import { MachineError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package-root.js';
import { findProgram } from '../real-time/host-programs.js';
import { ALL_PROGRAMS, programFiles } from '../real-time/programs.js';
import { routerProgram } from '../real-time/router-kinds.js';
import type { Engine } from './engine.js';
import { digestOf, finished, hasImage, IMAGE_LABEL, importHostFiles } from './host-image.js';

export const IMAGE_FOLDER = '/opt/stormlab';
export const ROUTER_REPOSITORY = 'stormlab-router';
export const HOST_BASE = 'stormlab-base';
export const REGISTRY_BASE = 'node:20-bookworm-slim';

/** For `stormlab exec`, where this machine has them. */
const TOOLS = ['ping', 'traceroute', 'ss', 'cat', 'ls', 'sleep'];
const ROUTE_NAMES = ['/etc/iproute2/rt_protos', '/usr/share/iproute2/rt_protos'];

export interface Images {
  base: string;
  router: string;
}

const isLikeThisMachine = ({ info }: Engine): boolean =>
  process.platform === 'linux' && info.Architecture === machine();

/** Null unless this machine's own programs can run in the engine's containers. */
function hostFiles(engine: Engine): Record<string, string> | null {
  if (!isLikeThisMachine(engine)) return null;
  if (['ip', 'tc', 'sh', 'ldd'].some((name) => findProgram(name) === null)) return null;
  const programs = ['ip', 'tc', 'sh', ...TOOLS].map((name) => [`/bin/${name}`, findProgram(name)]);
  const names = ROUTE_NAMES.filter(existsSync).map((file) => [file, file]);
  return Object.fromEntries([
    ['/usr/local/bin/node', process.execPath],
    ...programs.filter(([, path]) => path),
    ...names,
  ]);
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
  const { docker } = engine;
  const own = hostFiles(engine);
  const fromHost = own !== null && !chosenBase;
  progress('Preparing the image');
  try {
    const [base, files] = await Promise.all([
      fromHost ? importHostFiles(docker, HOST_BASE, own) : chosenBase || REGISTRY_BASE,
      programFiles(ALL_PROGRAMS, isLikeThisMachine(engine)),
    ]);
    files.set('Dockerfile', readFileSync(join(PACKAGE_ROOT, 'router-image', 'Dockerfile')));
    files.set('package.json', readFileSync(join(PACKAGE_ROOT, 'package.json')));
    const buildargs = { BASE: base, ROUTER_NODE_FLAGS: routerProgram('stormlab').nodeFlags.join(' ') };
    const router = `${ROUTER_REPOSITORY}:${digestOf([...Object.values(buildargs), ...[...files].flat()])}`;
    if (await hasImage(docker, router)) return { base, router };
    progress(`Building the image on ${base}`);
    const context = pack();
    for (const [name, contents] of files) context.entry({ name, mode: 0o644 }, Buffer.from(contents));
    context.finalize();
    const options = { t: router, buildargs, labels: { [IMAGE_LABEL]: '1' }, forcerm: true };
    const network = fromHost ? { networkmode: 'none' } : {};
    await finished(
      docker,
      await docker.buildImage(context as unknown as NodeJS.ReadableStream, { ...options, ...network }),
    );
    return { base, router };
  } catch (error) {
    throw new MachineError(`The router image could not be built: ${(error as Error).message}`);
  }
}
