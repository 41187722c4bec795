import { findEngine } from './docker/engine.js';
import { removeImages } from './docker/remove-images.js';
import { abandonedLabs, removeLab } from './docker/leftovers.js';
import { abandonedNames, removeLocal } from './leftovers/local.js';
import { removeAbandoned } from './swarm/leftovers.js';
import { asManager } from './swarm/manager.js';

export interface Cleaned {
  containers: number;
  services: number;
  /** Runs whose folders or cgroups were removed. */
  runs: number;
  images: number;
}

/** Removes what runs that have died left behind, and never touches one that is alive. It starts no engine. */
export async function clean({ images }: { images: boolean }): Promise<Cleaned> {
  const cleaned: Cleaned = { containers: 0, services: 0, runs: 0, images: 0 };
  const engine = await findEngine();
  if ('docker' in engine) {
    for (const name of await abandonedLabs(engine.docker))
      cleaned.containers += await removeLab(engine.docker, name);
    const manager = asManager(engine);
    if (!('refusal' in manager)) cleaned.services = await removeAbandoned(manager);
    if (images) cleaned.images = await removeImages(engine.docker);
  }
  for (const name of abandonedNames()) {
    await removeLocal(name);
    cleaned.runs++;
  }
  return cleaned;
}
