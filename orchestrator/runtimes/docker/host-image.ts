import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type Docker from 'dockerode';
import { execa } from 'execa';
import { pack } from 'tar-stream';
import { statusOf } from './connect.js';

export const IMAGE_LABEL = 'stormlab.image';

export function digestOf(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, 12);
}

export async function hasImage(docker: Docker, tag: string): Promise<boolean> {
  try {
    await docker.getImage(tag).inspect();
    return true;
  } catch (error) {
    if (statusOf(error) === 404) return false;
    throw error;
  }
}

/** Waits for a build or an import, which reports its failure in the stream and not by its status. */
export function finished(docker: Docker, stream: NodeJS.ReadableStream): Promise<void> {
  return new Promise((resolve, reject) => {
    docker.modem.followProgress(
      stream,
      (error: Error | null, output: { error?: string; stream?: string }[]) => {
        const failure = output.find((line) => line.error)?.error ?? error?.message;
        const lastLines = output
          .slice(-4)
          .map((line) => line.stream ?? '')
          .join('');
        if (failure === undefined) resolve();
        else reject(new Error(`${failure}\n${lastLines}`.trim()));
      },
    );
  });
}

export async function librariesOf(files: string[]): Promise<string[]> {
  const { stdout } = await execa('ldd', files, { reject: false });
  return [...new Set([...stdout.matchAll(/(\/\S+) \(0x/g)].map(([, path]) => path))];
}

async function writeArchive(archive: ReturnType<typeof pack>, files: [string, string][]): Promise<void> {
  archive.entry({ name: 'tmp', type: 'directory', mode: 0o1777 });
  for (const [inside, outside] of files) {
    const entry = archive.entry({ name: inside.slice(1), size: statSync(outside).size, mode: 0o755 });
    await pipeline(createReadStream(outside), entry as unknown as NodeJS.WritableStream);
  }
  archive.finalize();
}

/**
 * Makes an image of this machine's own files and the libraries that they need, unless the engine has it
 * already, and gives its tag. `files` maps each path in the image to the path here.
 */
export async function importHostFiles(
  docker: Docker,
  repository: string,
  files: Record<string, string>,
): Promise<string> {
  const libraries = await librariesOf(Object.values(files));
  const all = Object.entries({ ...Object.fromEntries(libraries.map((path) => [path, path])), ...files });
  const tag = digestOf(
    all.map(([inside, outside]) => `${inside} ${statSync(outside).size} ${statSync(outside).mtimeMs}`),
  );
  if (await hasImage(docker, `${repository}:${tag}`)) return `${repository}:${tag}`;
  const archive = pack();
  const changes = [
    'ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
    `ENV LD_LIBRARY_PATH=${[...new Set(libraries.map((path) => dirname(path)))].join(':')}`,
    `LABEL ${IMAGE_LABEL}=1`,
  ].join('\n');
  const imported = docker.importImage(archive as unknown as Readable, { repo: repository, tag, changes });
  await Promise.all([writeArchive(archive, all), imported.then((stream) => finished(docker, stream))]);
  return `${repository}:${tag}`;
}
