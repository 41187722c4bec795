import { freemem, release } from 'node:os';
import { createInterface } from 'node:readline';
import type { Duplex, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import type { Plan, RouterKind } from '../../scenario/plan.js';
import { hireJanitor } from '../leftovers/janitor.js';
import { newName } from '../leftovers/names.js';
import { confirmCpuLimit, cpuQuota } from '../real-time/cpu-quota.js';
import { refuseUnlessItFits } from '../real-time/memory.js';
import { routerProgram } from '../real-time/router-kinds.js';
import { exitPhrase } from '../real-time/site.js';
import type { Entrance, ProcessListener, Site, SiteProcess } from '../real-time/site.js';
import type { CommandResult, LabOptions } from '../runtime.js';
import { statusOf } from './connect.js';
import { fabricContainer, routerContainer } from './containers.js';
import { acquireEngine } from './engine.js';
import type { Engine } from './engine.js';
import { attach, demultiplex, execInContainer } from './streams.js';
import { ensureImage } from './image.js';
import { LAB_LABEL, removeLab } from './sweep.js';

/** The engine's shim, and its own bookkeeping. */
const CONTAINER_BYTES = 7e6;
/** Containers that are left when none has gone for this long are removed by force. */
const REMOVAL_PATIENCE_MS = 3000;
const LAST_WORDS_MS = 1000;

interface Member {
  listener: ProcessListener;
  stream: Duplex | null;
  /** All its output has been read. */
  drained: Promise<unknown>;
  outOfMemory: boolean;
}

class DockerSite implements Site {
  readonly environment: Site['environment'];
  readonly warnings: string[] = [];
  readonly concurrency = 8;
  private readonly name = newName();
  private readonly dismissJanitor: () => void;
  /** By container ID, until the engine has removed them. */
  private readonly members = new Map<string, Member>();
  private readonly routerIds: string[] = [];
  private readonly images = new Map<RouterKind | 'fabric', string>();
  private events: Readable | null = null;
  private engineGone = false;
  private lastRemovalMs = 0;

  constructor(
    private readonly plan: Plan,
    private readonly engine: Engine,
    private readonly options: LabOptions,
  ) {
    const { ServerVersion, CgroupVersion } = engine.info;
    this.environment = {
      docker: ServerVersion,
      engine: engine.endpoint.source,
      cgroup: Number(CgroupVersion ?? 1),
    };
    this.dismissJanitor = hireJanitor(this.name, engine.endpoint);
  }

  async open(): Promise<void> {
    const { engine, plan } = this;
    const { info, docker } = engine;
    const sharesOurMemory = info.KernelVersion === release() && engine.endpoint.url.startsWith('unix:');
    refuseUnlessItFits(
      plan,
      Math.min(info.MemTotal, sharesOurMemory ? freemem() : Infinity),
      CONTAINER_BYTES,
    );
    if (!info.CpuCfsQuota && plan.routers.some(({ limits }) => limits.cpu !== null)) throw cannotLimit('cpu');
    if (!info.MemoryLimit && plan.routers.some(({ memoryBytes }) => memoryBytes !== null))
      throw cannotLimit('memory');

    const { router: image } = await ensureImage(engine, (step) => this.options.progress(step));
    this.environment.image = image;
    this.images.set('fabric', image);
    for (const kind of new Set(plan.routers.map((router) => router.kind))) {
      this.images.set(
        kind,
        (await routerProgram(kind).image?.(engine, (step) => this.options.progress(step))) ?? image,
      );
    }
    const filters = { label: [`${LAB_LABEL}=${this.name}`], event: ['oom', 'die', 'destroy'] };
    this.events = (await docker.getEvents({ filters })) as Readable;
    createInterface({ input: this.events })
      .on('line', (line) => this.hear(line))
      .on('error', () => undefined);
    this.events.on('close', () => {
      this.engineGone = true;
      for (const { listener } of this.members.values())
        listener.ended('was lost, because the Docker engine has stopped');
    });
  }

  startFabric(listener: ProcessListener): Promise<SiteProcess> {
    return this.launch(
      'The fabric',
      fabricContainer(this.name, this.images.get('fabric') as string),
      listener,
    );
  }

  async startRouter(index: number, listener: ProcessListener): Promise<SiteProcess> {
    const router = this.plan.routers[index];
    const options = routerContainer(this.name, this.images.get(router.kind) as string, index, router);
    const started = await this.launch(`Router ${router.name}`, options, listener);
    this.routerIds[index] = started.id;
    return started;
  }

  async limitCpu(
    router: number,
    share: number | null,
    containerLimit: () => Promise<number | null>,
  ): Promise<void> {
    const { name } = this.plan.routers[router];
    const { quotaUs, periodUs } = cpuQuota(share);
    try {
      await this.engine.docker
        .getContainer(this.routerIds[router])
        .update({ CpuQuota: quotaUs, CpuPeriod: periodUs });
    } catch (error) {
      throw new MachineError(`Router ${name} could not be given its CPU limit: ${(error as Error).message}`);
    }
    confirmCpuLimit(name, share, await containerLimit());
  }

  entrance(router: number): Entrance {
    return { endpoint: this.engine.endpoint, container: this.routerIds[router] };
  }

  async exec(router: number, argv: string[]): Promise<CommandResult> {
    const [stdout, stderr]: Buffer[][] = [[], []];
    const { stream, exitCode } = await execInContainer(this.engine.docker, this.routerIds[router], argv, {
      terminal: false,
      stdout: (chunk) => stdout.push(chunk),
      stderr: (chunk) => stderr.push(chunk),
    });
    stream.end();
    return {
      exitCode: await exitCode,
      stdout: Buffer.concat(stdout).toString(),
      stderr: Buffer.concat(stderr).toString(),
    };
  }

  async close(): Promise<void> {
    const { members, options } = this;
    const total = members.size;
    for (const { stream } of members.values()) stream?.destroy();
    this.lastRemovalMs = performance.now();
    while (
      members.size > 0 &&
      !this.engineGone &&
      performance.now() < this.lastRemovalMs + REMOVAL_PATIENCE_MS
    ) {
      options.progress('Removing containers', total - members.size, total);
      await sleep(20);
    }
    try {
      await removeLab(this.engine.docker, this.name);
    } catch (error) {
      // An engine that has stopped removes them when it is next started.
      if (!this.engineGone)
        options.log.warn(`Containers may be left; try \`stormlab clean\`: ${(error as Error).message}`);
    }
    this.events?.destroy();
    await this.engine.release();
    this.dismissJanitor();
  }

  private async launch(
    title: string,
    options: Docker.ContainerCreateOptions,
    listener: ProcessListener,
  ): Promise<SiteProcess & { id: string }> {
    const { docker } = this.engine;
    try {
      const container = await docker.createContainer(options);
      const member: Member = { listener, stream: null, drained: Promise.resolve(), outOfMemory: false };
      this.members.set(container.id, member);
      const stream = (member.stream = await attach(docker, container.id));
      member.drained = new Promise((resolve) => stream.on('end', resolve).on('error', resolve));
      demultiplex(docker, stream, listener.output, listener.log);
      await container.start();
      // A container that has died already has no process, and its death is reported by itself.
      const pid = await container.inspect().then(
        ({ State }) => State.Pid,
        (error: unknown) => (statusOf(error) === 404 ? 0 : Promise.reject(error)),
      );
      return { id: container.id, pid, write: (bytes) => stream.write(bytes) };
    } catch (error) {
      throw new MachineError(`${title} could not be started: ${(error as Error).message}`);
    }
  }

  private hear(line: string): void {
    const { Action, Actor } = JSON.parse(line) as {
      Action: string;
      Actor: { ID: string; Attributes: { exitCode?: string } };
    };
    const member = this.members.get(Actor.ID);
    if (!member) return;
    if (Action === 'oom') member.outOfMemory = true;
    if (Action === 'die') {
      void Promise.race([member.drained, sleep(LAST_WORDS_MS, null, { ref: false })]).then(() => {
        member.listener.ended(exitPhrase(Number(Actor.Attributes.exitCode), null, member.outOfMemory));
      });
    }
    if (Action === 'destroy') {
      member.stream?.destroy();
      this.members.delete(Actor.ID);
      this.lastRemovalMs = performance.now();
    }
  }
}

function cannotLimit(what: string): MachineError {
  return new MachineError(
    `This Docker engine cannot enforce "${what}" limits. A rootless engine needs cgroup v2 with that controller ` +
      'delegated to the user. Remove the limits, or use the sim runtime.',
  );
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
