import { setTimeout as sleep } from 'node:timers/promises';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import type { EngineInfo } from '../docker/engine.js';
import { enforceCpuLimit, limitsCpu } from '../real-time/cpu-quota.js';
import type { ContainerCgroup } from '../real-time/cpu-quota.js';
import type { ExecTarget, ProcessListener, Backend, LabProcess } from '../real-time/backend.js';
import type { CommandResult, LabOptions } from '../runtime.js';
import { asSwarmError, Deployment } from './deployment.js';
import { spreadWarnings, toMicroseconds } from './fidelity.js';
import type { Agent } from './gateway.js';
import { alignClocks } from './host-clock.js';
import { Host } from './host.js';
import { RouterTasks } from './router-tasks.js';
import { fabricService } from './services.js';
import { SpanningFabric } from './spanning-fabric.js';
import { planTunnels } from './tunnel-plan.js';
import { median, Underlay } from './underlay.js';

/** Swarm makes a global service's tasks at once, so with none by now there will be none. */
const NO_HOST_MS = 5000;
/** A router's exit is reported this late, since the loss of its host may be noticed just after it. */
const HOST_LOSS_WAIT_MS = 300;
const FINAL_READING_TIMEOUT_MS = 3000;

class SwarmBackend implements Backend {
  readonly environment: Backend['environment'] = {};
  readonly warnings: string[] = [];
  readonly fidelity: NonNullable<Backend['fidelity']> = {};
  readonly concurrency = 32;
  private readonly agents = new Map<string, Agent>();
  /** The first failure of a host or of the manager. Its reason is the error. */
  private readonly failure = new AbortController();
  private deployment: Deployment | null = null;
  /** Once the routers have been placed, only the hosts that have routers. */
  private hosts: Host[] = [];
  private hostOf: number[] = [];
  private containers: string[] = [];
  private underlay: Underlay | null = null;
  private fabric: SpanningFabric | null = null;
  private delaysMs: number[] | null = null;

  constructor(
    private readonly plan: Plan,
    private readonly options: LabOptions,
  ) {}

  async open(): Promise<void> {
    const { plan, options } = this;
    const signal = AbortSignal.any([options.signal, this.failure.signal]);
    options.signal.addEventListener('abort', this.interrupt);
    const deployment = (this.deployment = await Deployment.open({ ...options, signal }, (agent) =>
      this.agents.set(agent.task, agent),
    ));
    void deployment.gateway.lost.then(this.fail);
    const engines = await this.startHosts(deployment);

    options.progress('Placing routers');
    const tasks = new RouterTasks(plan, deployment);
    await tasks.place(this.hosts.map(({ agent }) => agent.node));
    const all = this.hosts;
    const used = all.filter((_, host) => tasks.hostOf.includes(host));
    this.hosts = used;
    this.hostOf = tasks.hostOf.map((host) => used.indexOf(all[host]));
    const unable = used.find((host) => !engines[all.indexOf(host)].CpuCfsQuota);
    if (unable && limitsCpu(plan)) {
      throw new MachineError(
        `The engine of host ${unable.name} cannot enforce "cpu" limits. Drain that node, or remove the limits.`,
      );
    }
    const distinct = (of: (info: EngineInfo) => string): string[] => [...new Set(engines.map(of))];
    Object.assign(this.environment, {
      docker: distinct((info) => info.ServerVersion).join(', '),
      engineName: deployment.manager.product,
      engine: deployment.manager.endpoint.source,
      cgroup: Math.min(...distinct((info) => info.CgroupVersion ?? '1').map(Number)),
      cgroupDriver: distinct((info) => info.CgroupDriver).join(', '),
      image: deployment.image.tag,
      hosts: used.length,
    });

    options.progress('Checking the tunnels');
    const tunnels = planTunnels(plan, this.hostOf);
    const { vxlanPort } = deployment.manager;
    const underlay = (this.underlay = new Underlay(
      used,
      tunnels,
      vxlanPort,
      (link) => plan.links[link].name,
    ));
    await underlay.createTunnels();
    await underlay.check();
    const beforeWiring = (): Promise<void> => this.setClocks(underlay);
    this.fabric = new SpanningFabric({ hosts: used, hostOf: this.hostOf, tunnels, beforeWiring });
    this.containers = await tasks.containers((running) =>
      options.progress('Starting tasks', running, plan.routers.length),
    );
    options.signal.removeEventListener('abort', this.interrupt);
  }

  /** Prefers the first failure of a host or of the manager to the errors that followed from it. */
  causeOf(error: unknown): unknown {
    return this.failure.signal.aborted ? this.failure.signal.reason : asSwarmError(error);
  }

  async startFabric(listener: ProcessListener): Promise<LabProcess> {
    const { signal } = this.failure;
    signal.throwIfAborted();
    signal.addEventListener('abort', () => listener.failed(signal.reason as Error));
    return (this.fabric as SpanningFabric).start(listener);
  }

  async startRouter(router: number, listener: ProcessListener): Promise<LabProcess> {
    const { containers, name } = this.hosts[this.hostOf[router]];
    const ended = (how: string): void => {
      this.fabric?.releaseCaptures();
      setTimeout(() => listener.ended(`${how}, on host ${name}`), HOST_LOSS_WAIT_MS).unref();
    };
    try {
      const stream = await containers.attachTo(this.containers[router], { ...listener, ended });
      const pid = await containers.pidOf(this.containers[router]);
      if (pid === 0) ended('ended as soon as it had started');
      return { pid, write: (bytes) => stream.writable && stream.write(bytes) };
    } catch (error) {
      const title = `Router ${this.plan.routers[router].name}`;
      throw this.causeOf(
        new MachineError(`${title} could not be reached on host ${name}: ${(error as Error).message}`),
      );
    }
  }

  async limitCpu(router: number, share: number | null, cgroup: ContainerCgroup): Promise<void> {
    const { name } = this.plan.routers[router];
    await this.hosts[this.hostOf[router]].containers
      .limitCpu(this.containers[router], name, share)
      .catch((error) => {
        throw this.causeOf(error);
      });
    await enforceCpuLimit(name, share, cgroup);
  }

  clockAheadMs(router: number): number {
    return this.hosts[this.hostOf[router]].clock.offsetMs;
  }

  execTarget(router: number): ExecTarget {
    const { name } = this.hosts[this.hostOf[router]];
    throw new MachineError(
      `A router in a swarm cannot be entered from here. On host ${name}: ` +
        `docker exec -it ${this.containers[router].slice(0, 12)} sh`,
    );
  }

  exec(router: number, argv: string[]): Promise<CommandResult> {
    return this.hosts[this.hostOf[router]].containers.exec(this.containers[router], argv);
  }

  async close(): Promise<void> {
    this.options.signal.removeEventListener('abort', this.interrupt);
    if (this.underlay && this.delaysMs) await this.measureFidelity(this.underlay, this.delaysMs);
    this.fail(new MachineError('The network has been taken down.'));
    await this.deployment?.close();
  }

  private readonly interrupt = (): void => this.fail(this.options.signal.reason as Error);

  private readonly fail = (error: Error): void => {
    if (this.failure.signal.aborted) return;
    this.fabric?.releaseCaptures();
    this.failure.abort(error);
    for (const { fabric } of this.hosts) fabric.fail(error);
  };

  /** Starts the fabric on every host that may take routers. */
  private async startHosts(deployment: Deployment): Promise<EngineInfo[]> {
    const { agents } = this;
    const service = await deployment.createService('The fabric', fabricService());
    const tasks = await deployment.awaitTasks([service], (all, stillMs) => {
      if (all.length === 0 && stillMs > NO_HOST_MS) throw deployment.noHost();
      const ready = all.filter(({ ID, Status }) => agents.has(ID) && Status.State === 'running');
      this.options.progress('Starting the fabric', ready.length, all.length);
      return all.length > 0 && ready.length === all.length;
    });
    tasks.sort((a, b) =>
      deployment.hostName(a.NodeID).localeCompare(deployment.hostName(b.NodeID), 'en', { numeric: true }),
    );
    this.hosts = tasks.map(({ ID, NodeID }) =>
      this.addHost(deployment, deployment.hostName(NodeID), agents.get(ID) as Agent),
    );
    return Promise.all(
      this.hosts.map((host, index) =>
        host.open(deployment.run, tasks[index].Status.ContainerStatus?.ContainerID ?? ''),
      ),
    );
  }

  private addHost({ lostNodes }: Deployment, name: string, agent: Agent): Host {
    const failed = (error: Error): void => {
      if (this.hosts.includes(host)) this.fail(error);
    };
    const host: Host = new Host(name, agent, {
      notice: (notice, body) => this.fabric?.receiveFrom(this.hosts.indexOf(host), notice, body),
      failed,
    });
    void agent.gone.then((reason) => {
      if (!this.failure.signal.aborted) lostNodes.add(agent.node);
      const routers = this.routersOn(host).length;
      const toll = routers > 0 ? `, with ${routers} of the ${this.plan.routers.length} routers` : '';
      failed(new MachineError(`Host ${name} (${agent.address}) was lost${toll}: ${reason}.`));
    });
    return host;
  }

  private routersOn(host: Host): string[] {
    return this.plan.routers
      .filter((_, router) => this.hosts[this.hostOf[router]] === host)
      .map(({ name }) => name);
  }

  /** One host at a time, so that no reading waits behind another. */
  private async setClocks(underlay: Underlay): Promise<void> {
    this.options.progress('Measuring clocks and tunnels');
    const clocks = this.hosts.map(({ clock }) => clock);
    for (const clock of clocks) await clock.set();
    const { delaysMs, gaps } = await underlay.measure();
    alignClocks(clocks, gaps);
    this.delaysMs = delaysMs;
  }

  private async measureFidelity(underlay: Underlay, delaysMs: number[]): Promise<void> {
    const readFinalState = async (): Promise<number> => {
      await Promise.all(this.hosts.map(({ clock }) => clock.sample()));
      return underlay.lostFrames();
    };
    const lostPackets = await Promise.race([
      readFinalState().catch(() => null),
      sleep(FINAL_READING_TIMEOUT_MS, null, { ref: false }),
    ]);
    this.fidelity.hosts = this.hosts.map((host) => ({
      name: host.name,
      routers: this.routersOn(host),
      clockOffsetMs: toMicroseconds(host.clock.offsetMs),
      clockErrorMs: toMicroseconds(host.clock.errorMs),
    }));
    const some = delaysMs.length > 0;
    this.fidelity.tunnels = {
      count: delaysMs.length,
      links: new Set(underlay.tunnels.map(({ link }) => link)).size,
      delayMs: some ? toMicroseconds(median(delaysMs)) : null,
      worstDelayMs: some ? toMicroseconds(delaysMs.reduce((most, each) => Math.max(most, each))) : null,
      lostPackets,
    };
    this.warnings.push(...spreadWarnings(this.fidelity));
  }
}

export async function openSwarmBackend(plan: Plan, options: LabOptions): Promise<Backend> {
  const backend = new SwarmBackend(plan, options);
  try {
    await backend.open();
    return backend;
  } catch (error) {
    const cause = backend.causeOf(error);
    await backend.close();
    throw cause;
  }
}
