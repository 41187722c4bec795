import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MachineError } from '../../errors.js';

export interface Endpoint {
  /** As in DOCKER_HOST. */
  url: string;
  /** Where the URL came from, for people. */
  source: string;
  /** Holds ca.pem, cert.pem and key.pem. */
  tlsFolder?: string;
}

export interface Candidates {
  endpoints: Endpoint[];
  /** The user named the engine, so no other will do. */
  explicit: boolean;
}

function readJson<Shape>(file: string): Shape | null {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Shape;
  } catch {
    return null;
  }
}

function contextEndpoint(configFolder: string, name: string): Endpoint | null {
  const digest = createHash('sha256').update(name).digest('hex');
  const file = join(configFolder, 'contexts', 'meta', digest, 'meta.json');
  const url = readJson<{ Endpoints?: { docker?: { Host?: string } } }>(file)?.Endpoints?.docker?.Host;
  const tlsFolder = join(configFolder, 'contexts', 'tls', digest, 'docker');
  return url
    ? { url, source: `the Docker context "${name}"`, ...(existsSync(tlsFolder) && { tlsFolder }) }
    : null;
}

/** In the order of Docker's own client, and then the places where rootless and desktop engines and Podman listen. */
export function candidateEndpoints(env: NodeJS.ProcessEnv, home: string): Candidates {
  const configFolder = env.DOCKER_CONFIG || join(home, '.docker');
  if (env.DOCKER_HOST) {
    const tls = env.DOCKER_TLS_VERIFY ? { tlsFolder: env.DOCKER_CERT_PATH || configFolder } : {};
    return { endpoints: [{ url: env.DOCKER_HOST, source: 'DOCKER_HOST', ...tls }], explicit: true };
  }
  const name =
    env.DOCKER_CONTEXT ||
    readJson<{ currentContext?: string }>(join(configFolder, 'config.json'))?.currentContext;
  const context = name && name !== 'default' ? contextEndpoint(configFolder, name) : null;
  if (env.DOCKER_CONTEXT && name !== 'default') {
    if (!context)
      throw new MachineError(`DOCKER_CONTEXT names "${name}", which ${configFolder} does not hold.`);
    return { endpoints: [context], explicit: true };
  }
  const socket = (source: string, ...path: string[]): Endpoint => ({
    url: `unix://${join(...path)}`,
    source,
  });
  const usual =
    process.platform === 'win32'
      ? [{ url: 'npipe:////./pipe/docker_engine', source: "Docker's own pipe" }]
      : [
          socket("Docker's own socket", '/var/run/docker.sock'),
          ...(env.XDG_RUNTIME_DIR ? [socket('rootless Docker', env.XDG_RUNTIME_DIR, 'docker.sock')] : []),
          socket('Docker Desktop', home, '.docker/run/docker.sock'),
          socket('Docker Desktop for Linux', home, '.docker/desktop/docker.sock'),
          socket("Podman's own socket", '/run/podman/podman.sock'),
          ...(env.XDG_RUNTIME_DIR
            ? [socket('rootless Podman', env.XDG_RUNTIME_DIR, 'podman/podman.sock')]
            : []),
        ];
  return { endpoints: context ? [context, ...usual] : usual, explicit: false };
}
