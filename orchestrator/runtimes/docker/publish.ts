import { createWriteStream, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../errors.js';
import { acquireEngine } from './engine.js';
import { ensureImage, ROUTER_REPOSITORY } from './image.js';
import { PRIVATE_SOURCE } from './private-engine.js';

export interface ImageRequest {
  base?: string;
  save?: string;
  signal: AbortSignal;
  progress(step: string): void;
}

export interface Published {
  image: string;
  base: string;
  /** A name that stays the same from one release to the next. */
  tag: string;
  /** False if the engine that holds it has been stopped. */
  kept: boolean;
}

async function saveArchive(archive: NodeJS.ReadableStream, file: string, signal: AbortSignal): Promise<void> {
  try {
    await pipeline(archive, createWriteStream(file, { flags: 'wx' }), { signal });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    if (!exists) rmSync(file, { force: true });
    signal.throwIfAborted();
    throw new InputError(
      `The image cannot be saved in ${file}: ${exists ? 'it exists' : (error as Error).message}.`,
    );
  }
}

/** Builds the image for use outside a run. */
export async function publishImage({
  base: chosenBase,
  save,
  signal,
  progress,
}: ImageRequest): Promise<Published> {
  const engine = await acquireEngine();
  try {
    const { base, router: image } = await ensureImage(engine, progress, chosenBase);
    const tag = `${ROUTER_REPOSITORY}:latest`;
    await engine.docker.getImage(image).tag({ repo: ROUTER_REPOSITORY, tag: 'latest' });
    if (save) await saveArchive(await engine.docker.getImage(tag).get(), save, signal);
    return { image, base, tag, kept: engine.endpoint.source !== PRIVATE_SOURCE };
  } finally {
    await engine.release();
  }
}
