import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { PART_LABEL, RUN_LABEL, SECRET_FILE } from '../../../router-image/swarm/api.js';
import type { AgentSecret } from '../../../router-image/swarm/api.js';
import { InputError, MachineError } from '../../errors.js';
import { ensureImage } from '../docker/image.js';
import { removeLab } from '../docker/leftovers.js';
import { startEngineReaper } from '../docker/reaper.js';
import { nodeCommand } from '../node-command.js';
import { newName } from '../leftovers/names.js';
import type { LabOptions } from '../runtime.js';
import { startGateway } from './gateway.js';
import type { Agent, Gateway } from './gateway.js';
import { shareImage } from './images.js';
import type { SharedImage } from './images.js';
import { awaitTasksGone, MANAGER_LABEL, removeServices } from './leftovers.js';
import { requireManager } from './manager.js';
import type { Manager } from './manager.js';
import type { ServiceShape } from './services.js';
import { swarmSettings } from './settings.js';
import type { SwarmSettings } from './settings.js';
import { hasFailed, listNodes, listTasks, whyItFailed } from './tasks.js';
import type { SwarmNode, Task } from './tasks.js';

const POLL_MS = 150;
/** How long tasks may go without any change of state. It must allow for a slow pull. */
const STALL_MINUTES = 10;
const REMOVAL_TIMEOUT_MS = 60_000;

export type DeploymentOptions = Pick<LabOptions, 'log' | 'signal' | 'progress'>;

export interface Service {
  id: string;
  /** Starts a sentence about one of its tasks. */
  title: string;
  image: SharedImage;
}

/** Turns an error from the manager's API into a `MachineError`, since it is no bug in this process. */
export function asSwarmError(error: unknown): unknown {
  const isEngines =
    error instanceof Error && ('statusCode' in error || 'syscall' in error || 'code' in error);
  if (!isEngines || error.name === 'AbortError' || error instanceof InputError) return error;
  return new MachineError(`The swarm's manager failed: ${error.message}`);
}

async function noAnswer(): Promise<never> {
  await sleep(REMOVAL_TIMEOUT_MS, null, { ref: false });
  throw new Error('the manager does not answer');
}

/** All that one run or one sweep has in the swarm: a gateway, a secret and services, under one name. */
export class Deployment {
  readonly run = newName();
  nodes: SwarmNode[] = [];
  /** The nodes whose agents have stopped answering, which Swarm may not know yet. */
  readonly lostNodes = new Set<string>();
  /** Set by `open`. */
  image!: SharedImage;
  gateway!: Gateway;
  private secret = '';
  private services = 0;
  private readonly cancelReaper: () => void;

  private constructor(
    readonly manager: Manager,
    readonly settings: SwarmSettings,
    private readonly options: DeploymentOptions,
  ) {
    this.cancelReaper = startEngineReaper(
      nodeCommand('./reaper-main', import.meta.url),
      this.run,
      manager.endpoint,
    );
  }

  static async open(options: DeploymentOptions, onAgent: (agent: Agent) => void): Promise<Deployment> {
    const settings = swarmSettings();
    options.progress("Finding the swarm's manager");
    const deployment = new Deployment(await requireManager(), settings, options);
    try {
      await deployment.prepare(onAgent);
      return deployment;
    } catch (error) {
      await deployment.close();
      throw asSwarmError(error);
    }
  }

  hostName(node: string | undefined): string {
    return this.nodes.find(({ ID }) => ID === node)?.Description.Hostname ?? String(node);
  }

  noHost(): MachineError {
    const { constraints } = this.settings;
    const wanted = constraints.length > 0 ? `, and meets ${constraints.join(' and ')}` : '';
    return new MachineError(
      `The swarm has no Linux host that is ready and active${wanted}. See \`docker node ls\`.`,
    );
  }

  share(tag: string): Promise<SharedImage> {
    const { registry } = this.settings;
    if (registry) this.options.progress(`Pushing the image to ${registry}`);
    return shareImage(this.manager.docker, tag, registry);
  }

  async createService(title: string, shape: ServiceShape, image: SharedImage = this.image): Promise<Service> {
    this.options.signal.throwIfAborted();
    const Labels = { ...this.labels(), [PART_LABEL]: shape.part };
    const File = { Name: SECRET_FILE.split('/').at(-1), UID: '0', GID: '0', Mode: 0o400 };
    const platform = ['node.platform.os==linux', `node.platform.arch==${this.manager.info.Architecture}`];
    const spec = {
      Name: `${this.run}-${shape.part}-${this.services++}`,
      Labels,
      Mode: shape.mode,
      TaskTemplate: {
        ContainerSpec: {
          Image: image.reference,
          Labels,
          ReadOnly: true,
          CapabilityDrop: ['ALL'],
          // The first process of a container ignores SIGTERM, and none of these has anything to save.
          StopSignal: 'SIGKILL',
          ...(shape.isAgent && { Secrets: [{ SecretID: this.secret, SecretName: this.run, File }] }),
          ...shape.container,
        },
        Networks: shape.isAgent ? [{ Target: 'host' }] : [],
        Resources: shape.resources,
        // A router that came back by itself would change the result.
        RestartPolicy: shape.restart ?? { Condition: 'none' },
        Placement: { Constraints: [...platform, ...this.settings.constraints] },
        // A router's output is its control channel.
        LogDriver: { Name: 'none' },
      },
    };
    const { id } = await this.manager.docker.createService(
      { ...image.login } as Docker.AuthConfig,
      spec as Docker.ServiceSpec,
    );
    return { id, title, image };
  }

  tasksOf(services: Service[]): Promise<Task[]> {
    return listTasks(this.manager.docker, { service: services.map(({ id }) => id) });
  }

  failureOf(task: Task, { title, image }: Service): MachineError {
    const { access } = this.gateway;
    return new MachineError(whyItFailed(task, { title, image, access, host: this.hostName(task.NodeID) }));
  }

  /** Polls the services' tasks until they are as wanted. `isDone` is told how long nothing has changed. */
  async awaitTasks(
    services: Service[],
    isDone: (tasks: Task[], stillMs: number) => boolean,
  ): Promise<Task[]> {
    let [seen, changedMs] = ['', performance.now()];
    for (;;) {
      this.options.signal.throwIfAborted();
      const tasks = await this.tasksOf(services);
      const failed = tasks.find(hasFailed);
      if (failed) throw this.failureOf(failed, services.find(({ id }) => id === failed.ServiceID) as Service);
      const states = tasks.map(({ Status }) => Status.State).sort();
      if (states.join() !== seen) [seen, changedMs] = [states.join(), performance.now()];
      const stillMs = performance.now() - changedMs;
      if (isDone(tasks, stillMs)) return tasks;
      if (stillMs > STALL_MINUTES * 60_000) {
        throw new MachineError(
          `Swarm's tasks have stayed ${[...new Set(states)].join(' and ')} for ${STALL_MINUTES} minutes.`,
        );
      }
      // A listing's cost to the manager grows with the number of tasks, so the wait does too.
      await sleep(POLL_MS + tasks.length / 2);
    }
  }

  async close(): Promise<void> {
    const { manager, run, options } = this;
    try {
      // The agents end their own routers when the gateway goes, even if the manager no longer answers.
      await Promise.race([removeServices(manager.docker, run), noAnswer()]).finally(() =>
        (this.gateway as Gateway | undefined)?.close(),
      );
      let total = 0;
      const gone = await awaitTasksGone(manager.docker, run, this.lostNodes, (left) => {
        total = Math.max(total, left);
        options.progress('Removing tasks', total - left, total);
      });
      if (!gone) options.log.warn('Some tasks have not ended yet. Swarm will remove them when they do.');
      await removeLab(manager.docker, run);
    } catch (error) {
      options.log.warn(`Services may be left; try \`stormlab clean\`: ${(error as Error).message}`);
    }
    this.cancelReaper();
  }

  private labels(): Record<string, string> {
    return { [RUN_LABEL]: this.run, [MANAGER_LABEL]: this.manager.node };
  }

  private async prepare(onAgent: (agent: Agent) => void): Promise<void> {
    const { manager, run, options } = this;
    const { router: tag } = await ensureImage(manager, (step) => options.progress(step));
    options.signal.throwIfAborted();
    this.image = await this.share(tag);
    this.nodes = await listNodes(manager.docker);
    this.gateway = await startGateway(manager, { run, image: tag, port: this.settings.port }, onAgent);
    const secret: AgentSecret = { ...this.gateway.access, run };
    const Data = Buffer.from(JSON.stringify(secret)).toString('base64');
    ({ id: this.secret } = await manager.docker.createSecret({ Name: run, Labels: this.labels(), Data }));
  }
}
