import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type Docker from 'dockerode';
import { pack } from 'tar-stream';
import { finished } from './build-output.js';
import { statusOf } from './connect.js';
import type { HostFiles } from './host-files.js';

export { finished } from './build-output.js';
export { librariesOf } from './host-files.js';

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

async function writeArchive(archive: ReturnType<typeof pack>, files: HostFiles['files']): Promise<void> {
  archive.entry({ name: 'tmp', type: 'directory', mode: 0o1777 });
  for (const [inside, outside] of files) {
    const entry = archive.entry({ name: inside.slice(1), size: statSync(outside).size, mode: 0o755 });
    await pipeline(createReadStream(outside), entry as unknown as NodeJS.WritableStream);
  }
  archive.finalize();
}

/** Makes an image of this machine's own files, unless the engine has it already, and gives its tag. */
export async function importHostFiles(
  docker: Docker,
  repository: string,
  { files, variables }: HostFiles,
): Promise<string> {
  const changes = [
    'ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
    ...Object.entries(variables).map(([name, value]) => `ENV ${name}=${JSON.stringify(value)}`),
    `LABEL ${IMAGE_LABEL}=1`,
  ];
  const versions = [...files].map(([inside, outside]) => {
    const { size, mtimeMs } = statSync(outside);
    return `${inside} ${size} ${mtimeMs}`;
  });
  const tag = digestOf([...changes, ...versions]);
  if (await hasImage(docker, `${repository}:${tag}`)) return `${repository}:${tag}`;
  const archive = pack();
  const imported = docker.importImage(archive as unknown as Readable, { repo: repository, tag, changes });
  await Promise.all([writeArchive(archive, files), imported.then((stream) => finished(docker, stream))]);
  return `${repository}:${tag}`;
}
