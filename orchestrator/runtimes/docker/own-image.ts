/** A user's `image`, with the supervisor laid over it. */

import { pack } from 'tar-stream';
import type Docker from 'dockerode';
import { PRELOAD_VARIABLE } from '../../../router-image/peers/guest-files.js';
import { MachineError } from '../../errors.js';
import type { Plan, PlannedRouter } from '../../model/plan.js';
import { routerProgram } from '../real-time/router-kinds.js';
import { statusOf } from './connect.js';
import type { Engine } from './engine.js';
import { digestOf, finished, hasImage, IMAGE_LABEL } from './host-image.js';
import { IMAGE_FOLDER } from './image.js';

/** A health check would run in the router's cgroup. */
const DOCKERFILE = `ARG OURS
ARG THEIRS
FROM \${OURS}
ARG BUNDLE
RUN node ${IMAGE_FOLDER}/pack-guest.cjs /guest \${BUNDLE}
FROM \${THEIRS}
COPY --from=0 /guest/ /
ARG PRELOAD
ENV LD_PRELOAD= NODE_OPTIONS= ${PRELOAD_VARIABLE}=\${PRELOAD}
USER 0:0
HEALTHCHECK NONE
`;

/** By the name that the scenario gives. Nothing is pulled, so a slip in a local name cannot fetch a stranger's image. */
export async function findOwnImages(
  { routers }: Plan,
  { docker, endpoint }: Engine,
): Promise<Map<string, Docker.ImageInspectInfo>> {
  const found = new Map<string, Docker.ImageInspectInfo>();
  for (const { name, image } of routers) {
    if (image === undefined || found.has(image)) continue;
    try {
      found.set(image, await docker.getImage(image).inspect());
    } catch (error) {
      const { json, message } = error as Error & { json?: { message?: string } };
      const remedy =
        statusOf(error) === 404 ? ` Build or pull it on that engine (${endpoint.source}) first.` : '';
      throw new MachineError(
        `Router ${name} cannot have the image "${image}". The engine says: ${json?.message ?? message}.${remedy}`,
      );
    }
  }
  return found;
}

/** `ours` is the router image, which gives the supervisor its Node. The user's image stays as it is. */
export async function ensureOwnImage(
  { name, kind, image }: PlannedRouter,
  theirs: Docker.ImageInspectInfo,
  ours: string,
  { docker }: Engine,
  progress: (step: string) => void,
): Promise<string> {
  const tag = `stormlab-${kind}:${digestOf([ours, theirs.Id, DOCKERFILE])}`;
  try {
    if (await hasImage(docker, tag)) return tag;
    const { Architecture } = await docker.getImage(ours).inspect();
    if (theirs.Architecture !== Architecture)
      throw new Error(`it is for ${theirs.Architecture}, and the engine runs ${Architecture}`);
    progress(`Adding the supervisor to ${image}`);
    const context = pack();
    context.entry({ name: 'Dockerfile' }, DOCKERFILE);
    context.finalize();
    const preload = theirs.Config?.Env?.find((each) => each.startsWith('LD_PRELOAD=')) ?? '';
    const build = await docker.buildImage(context as unknown as NodeJS.ReadableStream, {
      t: tag,
      buildargs: {
        OURS: ours,
        THEIRS: theirs.Id,
        BUNDLE: `${routerProgram(kind).name}.cjs`,
        PRELOAD: preload.slice(preload.indexOf('=') + 1),
      },
      labels: { [IMAGE_LABEL]: '1' },
      forcerm: true,
      networkmode: 'none',
    });
    await finished(docker, build);
    return tag;
  } catch (error) {
    throw new MachineError(`Router ${name} cannot have the image "${image}": ${(error as Error).message}`);
  }
}
