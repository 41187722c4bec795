import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import type { Plan, RouterKind } from '../../model/plan.js';
import { startEngineReaper } from './reaper.js';
import { nodeCommand } from '../node-command.js';
import { newName } from '../leftovers/names.js';
import { enforceCpuLimit } from '../real-time/cpu-quota.js';
import type { ContainerCgroup } from '../real-time/cpu-quota.js';
import type { ProcessListener, Site, SiteProcess } from '../real-time/site.js';
import type { CommandResult, LabOptions } from '../runtime.js';
import { checkEngine, requireLimit } from './check.js';
import { fabricContainer, routerContainer } from './containers.js';
import { acquireEngine } from './engine.js';
import type { Engine } from './engine.js';
import type { ContainerTarget } from './exec-attached.js';
import { ensureImage } from './image.js';
import { Members } from './members.js';
import { ensurePeerImage } from './peer-image.js';
import { PodmanMembers } from './podman-members.js';
import { LAB_LABEL, removeLab } from './sweep.js';

/** Containers that are left when none has gone for this long are removed by force. */
const REMOVAL_PATIENCE_MS = 3000;

class DockerSite implements Site {
  readonly environment: Site['environment'];
  readonly warnings: string[] = [];
  readonly concurrency = 8;
  private readonly name = newName();
  private readonly cancelReaper: () => void;
  private readonly members: Members;
  private readonly routerIds: string[] = [];
  private readonly images = new Map<RouterKind | 'fabric', string>();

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
    this.members =
      engine.product === 'Podman' ? new PodmanMembers(engine.docker) : new Members(engine.docker);
    this.cancelReaper = startEngineReaper(
      nodeCommand('./reaper-main', import.meta.url),
      this.name,
      engine.endpoint,
    );
  }

  async open(): Promise<void> {
    const { engine, plan } = this;
    // A private engine was not there to be asked before.
    checkEngine(plan, engine);
    const { base, router: image } = await ensureImage(engine, (step) => this.options.progress(step));
    Object.assign(this.environment, { image, imageBase: base });
    this.images.set('fabric', image);
    for (const kind of new Set(plan.routers.map((router) => router.kind))) {
      const progress = (step: string): void => this.options.progress(step);
      this.images.set(kind, kind === 'stormlab' ? image : await ensurePeerImage(kind, engine, progress));
    }
    await this.members.watch(`${LAB_LABEL}=${this.name}`);
  }

  startFabric(listener: ProcessListener): Promise<SiteProcess> {
    return this.launch(
      'The fabric',
      fabricContainer(this.engine, this.name, this.images.get('fabric') as string),
      listener,
    );
  }

  async startRouter(index: number, listener: ProcessListener): Promise<SiteProcess> {
    const router = this.plan.routers[index];
    const options = routerContainer(
      this.engine,
      this.name,
      this.images.get(router.kind) as string,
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
    await this.members.limitCpu(this.routerIds[router], name, share);
    await enforceCpuLimit(name, share, cgroup);
  }

  execTarget(router: number): ContainerTarget {
    return { endpoint: this.engine.endpoint, container: this.routerIds[router] };
  }

  exec(router: number, argv: string[]): Promise<CommandResult> {
    return this.members.exec(this.routerIds[router], argv);
  }

  async close(): Promise<void> {
    const { members, options } = this;
    const total = members.size;
    members.hangUp();
    while (
      members.size > 0 &&
      !members.engineGone &&
      performance.now() < members.lastRemovalMs + REMOVAL_PATIENCE_MS
    ) {
      options.progress('Removing containers', total - members.size, total);
      await sleep(20);
    }
    try {
      await removeLab(this.engine.docker, this.name);
    } catch (error) {
      // A Docker engine that has stopped removes them when it is next started.
      if (!members.engineGone || this.engine.product === 'Podman')
        options.log.warn(`Containers may be left; try \`stormlab clean\`: ${(error as Error).message}`);
    }
    members.stopWatching();
    await this.engine.release();
    this.cancelReaper();
  }

  private async launch(
    title: string,
    options: Docker.ContainerCreateOptions,
    listener: ProcessListener,
  ): Promise<SiteProcess & { id: string }> {
    const { docker } = this.engine;
    try {
      const container = await docker.createContainer(options);
      const stream = await this.members.join(container.id, listener);
      await container.start();
      // If it has died already, its death is reported by itself.
      const pid = await this.members.pidOf(container.id);
      return { id: container.id, pid, write: (bytes) => stream.write(bytes) };
    } catch (error) {
      throw new MachineError(`${title} could not be started: ${(error as Error).message}`);
    }
  }
}

export async function openDockerSite(plan: Plan, options: LabOptions): Promise<Site> {
  options.progress('Finding a Docker engine');
  const site = new DockerSite(plan, await acquireEngine(), options);
  try {
    await site.open();
    return site;
  } catch (error) {
    await site.close();
    throw error;
  }
}
