import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import { finished } from '../docker/host-image.js';
import { loginFor } from './registry-login.js';
import type { Login } from './registry-login.js';

/** An image of the manager's, as the other hosts are to ask for it. */
export interface SharedImage {
  tag: string;
  reference: string;
  login: Login | null;
}

/**
 * Without a registry an image goes by its ID. For a name, each worker would first ask Docker Hub, and run
 * whatever it found there.
 */
export async function shareImage(docker: Docker, tag: string, registry: string | null): Promise<SharedImage> {
  const image = docker.getImage(tag);
  if (registry === null) return { tag, reference: (await image.inspect()).Id, login: null };
  const [name, version] = tag.split(':');
  const repo = `${registry}/${name}`;
  const login = await loginFor(registry);
  try {
    await image.tag({ repo, tag: version });
    await finished(docker, await docker.getImage(repo).push({ tag: version, authconfig: { ...login } }));
  } catch (error) {
    throw new MachineError(
      `The image could not be pushed to ${registry}: ${(error as Error).message}\n` +
        'Check STORMLAB_REGISTRY, and `docker login` if the registry asks for it.',
    );
  }
  const digest = (await image.inspect()).RepoDigests.find((each) => each.startsWith(`${repo}@`));
  return { tag, reference: digest ?? `${repo}:${version}`, login };
}

export function missingImage({ tag, reference, login }: SharedImage, host: string): string {
  if (login) return `Host ${host} could not pull ${reference}. It must reach that registry, and trust it.`;
  return (
    `Host ${host} does not have the image ${tag}. Set STORMLAB_REGISTRY to a registry that every host ` +
    `can reach, or copy the image from the manager to each:\n  docker save ${tag} | ssh ${host} docker load`
  );
}
