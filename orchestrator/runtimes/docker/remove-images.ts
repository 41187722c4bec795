import type Docker from 'dockerode';
import { statusOf } from './connect.js';
import { IMAGE_LABEL } from './host-image.js';

/** Removes our images that no container uses. The newest go first, so that children go before their parents. */
export async function removeImages(docker: Docker): Promise<number> {
  const images = await docker.listImages({ filters: { label: [IMAGE_LABEL] } });
  let removed = 0;
  for (const { Id, RepoTags } of images.sort((a, b) => b.Created - a.Created)) {
    const tags = RepoTags?.filter((tag) => !tag.startsWith('<none>')) ?? [];
    try {
      for (const name of tags.length > 0 ? tags : [Id]) await docker.getImage(name).remove();
      removed++;
    } catch (error) {
      if (statusOf(error) !== 404 && statusOf(error) !== 409) throw error;
    }
  }
  return removed;
}
