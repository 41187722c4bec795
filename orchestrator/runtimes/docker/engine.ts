import { accessSync } from 'node:fs';
import { homedir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import { findProgram, isRoot } from '../real-time/host-programs.js';
import { connect, socketPathOf } from './connect.js';
import { candidateEndpoints } from './endpoints.js';
import type { Endpoint } from './endpoints.js';
import { podmanControllers } from './podman.js';
import { privateEngineRefusal, startPrivateEngine } from './private-engine.js';

/** Podman starts on demand, and asks the package manager for its `info`, which can take a busy host half a minute. */
const ANSWER_TIMEOUT_MS = 120_000;
const LEAST_PODMAN = 4;

/** The parts of the engine's `info` that matter here. */
export interface EngineInfo {
  ServerVersion: string;
  OperatingSystem: string;
  OSType: string;
  Architecture: string;
  KernelVersion: string;
  MemTotal: number;
  Driver: string;
  CgroupDriver: string;
  SecurityOptions?: string[] | null;
  CgroupVersion?: string;
  CpuCfsQuota: boolean;
  MemoryLimit: boolean;
  CPUShares: boolean;
  /** Only Podman has this. */
  BuildahVersion?: string;
}

export interface Engine {
  docker: Docker;
  endpoint: Endpoint;
  info: EngineInfo;
  product: 'Docker' | 'Podman';
  rootless: boolean;
  /** Stops it, if it was started for the caller. */
  release(): Promise<void>;
}

async function correctPodmanInfo(docker: Docker, info: EngineInfo, rootless: boolean): Promise<void> {
  if (parseInt(info.ServerVersion) < LEAST_PODMAN)
    throw new Error(`it is Podman ${info.ServerVersion}, and ${LEAST_PODMAN} or later is needed`);
  if (info.CgroupVersion === '1' && !rootless) return;
  const controllers = info.CgroupVersion === '1' ? [] : await podmanControllers(docker);
  info.CpuCfsQuota = info.CPUShares = controllers.includes('cpu');
  info.MemoryLimit = controllers.includes('memory');
}

async function probeEngine(endpoint: Endpoint): Promise<Engine> {
  // After a `statSync` of a socket, Node's `realpathSync` stops short of links, which breaks the next `import()`.
  if (endpoint.url.startsWith('unix://')) accessSync(socketPathOf(endpoint) ?? '');
  const docker = connect(endpoint);
  const abortSignal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
  const info = (await (docker.info as (options: object) => Promise<unknown>)({ abortSignal })) as EngineInfo;
  if (info.OSType !== 'linux') throw new Error('it does not run Linux containers');
  const product = info.BuildahVersion === undefined ? 'Docker' : 'Podman';
  const rootless = info.SecurityOptions?.includes('name=rootless') ?? false;
  if (product === 'Podman') await correctPodmanInfo(docker, info, rootless);
  return { docker, endpoint, info, product, rootless, release: async () => undefined };
}

function whyNot(error: unknown, { url }: Endpoint): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' && url.startsWith('unix://')) return 'no such socket';
  if (code === 'EACCES') {
    const remedy = url.includes('podman') ? 'run as root' : 'join the group "docker", then log in again';
    return `permission denied (${remedy})`;
  }
  if (code === 'ECONNREFUSED') return 'nothing is listening (start the engine)';
  return code === 'ABORT_ERR' ? 'no answer' : message;
}

/** Podman is often installed without its socket. */
function howToGetOne(): string {
  return findProgram('podman') && process.platform === 'linux'
    ? `Start Podman's socket (systemctl ${isRoot() ? '' : '--user '}start podman.socket), or set DOCKER_HOST.`
    : 'Install and start Docker (on Debian or Ubuntu: apt install docker.io), or set DOCKER_HOST.';
}

/** An engine that is running; or else why each candidate failed, and whether a private one may stand in. */
export async function findEngine(): Promise<Engine | { refusal: string; mayStartOne: boolean }> {
  const { endpoints, explicit } = candidateEndpoints(process.env, homedir());
  const reasons = ['no Docker engine answers.'];
  for (const endpoint of endpoints) {
    try {
      return await probeEngine(endpoint);
    } catch (error) {
      reasons.push(`${endpoint.source}, ${endpoint.url}: ${whyNot(error, endpoint)}`);
    }
  }
  const refusal = explicit ? null : await privateEngineRefusal();
  if (refusal) reasons.push(`a private engine: ${refusal}`);
  if (!explicit) reasons.push(howToGetOne());
  return { refusal: reasons.join('\n  '), mayStartOne: !explicit && refusal === null };
}

/** The engine that is running, or for root a private one. */
export async function acquireEngine(): Promise<Engine> {
  const found = await findEngine();
  if ('docker' in found) return found;
  if (!found.mayStartOne) throw new MachineError(`docker cannot run here: ${found.refusal}`);
  const engine = startPrivateEngine();
  try {
    for (;;) {
      const proved = await probeEngine(engine.endpoint).catch(() => null);
      if (proved) return { ...proved, release: engine.stop };
      engine.throwIfEnded();
      await sleep(25);
    }
  } catch (error) {
    await engine.stop();
    throw error;
  }
}

/** Where a private engine is needed, keeps one for all the runs of `work`, child processes' included. */
export async function withEngine<Result>(work: () => Promise<Result>): Promise<Result> {
  const found = await findEngine();
  if ('docker' in found || !found.mayStartOne) return work();
  const engine = await acquireEngine();
  process.env.DOCKER_HOST = engine.endpoint.url;
  try {
    return await work();
  } finally {
    delete process.env.DOCKER_HOST;
    await engine.release();
  }
}
