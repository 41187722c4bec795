import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import type { Plan, PlannedRouter } from '../../model/plan.js';
import { isPeer } from '../../model/router-kinds/index.js';
import { startEngineReaper } from './reaper.js';
import { nodeCommand } from '../node-command.js';
import { newName } from '../leftovers/names.js';
import { enforceCpuLimit } from '../real-time/cpu-quota.js';
import type { ContainerCgroup } from '../real-time/cpu-quota.js';
import type { ProcessListener, Backend, LabProcess } from '../real-time/backend.js';
import type { CommandResult, LabOptions } from '../runtime.js';
import { checkEngine, requireLimit } from './check.js';
import { fabricContainer, routerContainer } from './containers.js';
import { acquireEngine } from './engine.js';
import type { Engine } from './engine.js';
import type { ContainerTarget } from './exec-attached.js';
import { ensureImage } from './image.js';
import { LabContainers } from './lab-containers.js';
import { ensureOwnImage, findOwnImages } from './own-image.js';
import { ensurePeerImage } from './peer-image.js';
import { PodmanContainers } from './podman-containers.js';
import { LAB_LABEL, removeLab } from './leftovers.js';

/** Containers that are left when none has gone for this long are removed by force. */
const REMOVAL_TIMEOUT_MS = 3000;

const imageKey = ({ kind, image = '' }: PlannedRouter): string => `${kind} ${image}`;

class DockerBackend implements Backend {
  readonly environment: Backend['environment'];
  readonly warnings: string[] = [];
  readonly concurrency = 8;
  private readonly name = newName();
  private readonly cancelReaper: () => void;
  private readonly containers: LabContainers;
  private readonly routerIds: string[] = [];
  /** The fabric's, and the routers' by `imageKey`. */
  private readonly images = new Map<string, string>();

  constructor(
    private readonly plan: Plan,
    private readonly engine: Engine,
    private readonly options: LabOptions,
  ) {
    const { ServerVersion, CgroupVersion, CgroupDriver } = engine.info;
    this.environment = {
      docker: ServerVersion,
      engineName: engine.product,
      engine: engine.endpoint.source,
      rootless: engine.rootless,
      cgroup: Number(CgroupVersion ?? 1),
      cgroupDriver: CgroupDriver,
    };
    this.containers =
      engine.product === 'Podman' ? new PodmanContainers(engine.docker) : new LabContainers(engine.docker);
    this.cancelReaper = startEngineReaper(
      nodeCommand('./reaper-main', import.meta.url),
      this.name,
      engine.endpoint,
    );
  }

  async open(): Promise<void> {
    const { engine, plan } = this;
    // A private engine has only now been started, so `checkDocker` could not check it.
    checkEngine(plan, engine);
    const progress = (step: string): void => this.options.progress(step);
    const own = await findOwnImages(plan, engine);
    const { base, router: image } = await ensureImage(engine, progress);
    Object.assign(this.environment, { image, imageBase: base });
    this.images.set('fabric', image);
    if (own.size > 0)
      this.environment.ownImages = [...own].map(([name, { Id }]) => `${name} ${Id}`).join(', ');
    const imageOf = async (router: PlannedRouter): Promise<string> => {
      const theirs = own.get(router.image ?? '');
      if (theirs) return ensureOwnImage(router, theirs, image, engine, progress);
      return isPeer(router.kind) ? ensurePeerImage(router.kind, engine, progress) : image;
    };
    for (const router of plan.routers)
      if (!this.images.has(imageKey(router))) this.images.set(imageKey(router), await imageOf(router));
    await this.containers.watch(`${LAB_LABEL}=${this.name}`);
  }

  startFabric(listener: ProcessListener): Promise<LabProcess> {
    return this.launch(
      'The fabric',
      fabricContainer(this.engine, this.name, this.images.get('fabric') as string),
      listener,
    );
  }

  async startRouter(index: number, listener: ProcessListener): Promise<LabProcess> {
    const router = this.plan.routers[index];
    const options = routerContainer(
      this.engine,
      this.name,
      this.images.get(imageKey(router)) as string,
      index,
      router,
    );
    const started = await this.launch(`Router ${router.name}`, options, listener);
    this.routerIds[index] = started.id;
    return started;
  }

  async limitCpu(router: number, share: number | null, cgroup: ContainerCgroup): Promise<void> {
    const { name } = this.plan.routers[router];
    requireLimit('cpu', this.engine);
    await this.containers.limitCpu(this.routerIds[router], name, share);
    await enforceCpuLimit(name, share, cgroup);
  }

  execTarget(router: number): ContainerTarget {
    return { endpoint: this.engine.endpoint, container: this.routerIds[router] };
  }

  exec(router: number, argv: string[]): Promise<CommandResult> {
    return this.containers.exec(this.routerIds[router], argv);
  }

  async close(): Promise<void> {
    const { containers, options } = this;
    const total = containers.size;
    containers.disconnect();
    while (
      containers.size > 0 &&
      !containers.engineGone &&
      performance.now() < containers.lastRemovalMs + REMOVAL_TIMEOUT_MS
    ) {
      options.progress('Removing containers', total - containers.size, total);
      await sleep(20);
    }
    try {
      await removeLab(this.engine.docker, this.name);
    } catch (error) {
      // A Docker engine that has stopped removes them when it is next started.
      if (!containers.engineGone || this.engine.product === 'Podman')
        options.log.warn(`Containers may be left; try \`stormlab clean\`: ${(error as Error).message}`);
    }
    containers.stopWatching();
    await this.engine.release();
    this.cancelReaper();
  }

  private async launch(
    title: string,
    options: Docker.ContainerCreateOptions,
    listener: ProcessListener,
  ): Promise<LabProcess & { id: string }> {
    const { docker } = this.engine;
    try {
      const container = await docker.createContainer(options);
      const stream = await this.containers.attachTo(container.id, listener);
      await container.start();
      // If it has died already, the listener is told of that separately.
      const pid = await this.containers.pidOf(container.id);
      return { id: container.id, pid, write: (bytes) => stream.write(bytes) };
    } catch (error) {
      throw new MachineError(`${title} could not be started: ${(error as Error).message}`);
    }
  }
}

export async function openDockerBackend(plan: Plan, options: LabOptions): Promise<Backend> {
  options.progress('Finding a Docker engine');
  const backend = new DockerBackend(plan, await acquireEngine(), options);
  try {
    await backend.open();
    return backend;
  } catch (error) {
    await backend.close();
    throw error;
  }
}
