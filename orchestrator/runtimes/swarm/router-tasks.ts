import { MachineError } from '../../errors.js';
import type { Plan, RouterKind } from '../../model/plan.js';
import { isPeer } from '../../model/router-kinds/index.js';
import { ensurePeerImage } from '../docker/peer-image.js';
import { routerMemory } from '../real-time/memory.js';
import { memoryLimitOf } from '../real-time/router-kinds.js';
import type { Deployment, Service } from './deployment.js';
import { groupRouters } from './grouping.js';
import type { SharedImage } from './images.js';
import { routerService } from './services.js';
import type { RouterSize } from './services.js';
import { isUnplaceable } from './tasks.js';
import type { Task } from './tasks.js';

/** What a router without a limit reserves. It keeps Swarm from putting more than a hundred on a core. */
const UNLIMITED_CORES = 0.01;
/** The smallest reservation that the engine accepts. */
const LEAST_CORES = 0.001;
/** How long to wait for an unplaceable task. Room may be about to come free, as when another run is ending. */
const UNPLACEABLE_MS = 3000;

/** Each router reserves the highest limit that the scenario ever gives it. */
export function routerSizes(plan: Plan, overcommit: number): RouterSize[] {
  const peaks = plan.routers.map(({ limits }) => limits.cpu ?? UNLIMITED_CORES);
  for (const { action } of plan.actions)
    if (action.type === 'limit')
      peaks[action.router] = Math.max(peaks[action.router], action.limits.cpu ?? 0);
  const bytes = routerMemory(plan);
  return plan.routers.map((planned, router) => ({
    kind: planned.kind,
    // A router has one thread.
    reservedCores: Math.max(Math.min(peaks[router], 1) / overcommit, LEAST_CORES),
    reservedBytes: bytes[router],
    memoryBytes: memoryLimitOf(planned),
  }));
}

function noRoom(sizes: RouterSize[], waiting: Task[]): MachineError {
  const total = (key: 'reservedCores' | 'reservedBytes'): number =>
    sizes.reduce((sum, size) => sum + size[key], 0);
  return new MachineError(
    `Swarm has no room for ${waiting.length} of the ${sizes.length} routers: ${waiting[0].Status.Err}. Together ` +
      `they reserve ${total('reservedCores').toFixed(2)} cores and ${(total('reservedBytes') / 1e9).toFixed(1)} GB. ` +
      'Add hosts, lower "cpu", or set STORMLAB_SWARM_OVERCOMMIT=2 to reserve half of it.',
  );
}

/** The routers' services. Swarm places their tasks, and only then is each told which router it is. */
export class RouterTasks {
  /** By router: an index into the nodes that `place` was given. */
  hostOf: number[] = [];
  private taskOf: string[] = [];
  private readonly services: Service[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly deployment: Deployment,
  ) {}

  async place(nodes: string[]): Promise<void> {
    const { plan, deployment, services } = this;
    const sizes = routerSizes(plan, deployment.settings.overcommit);
    const sizeOf = await this.createServices(sizes);
    const tasks = await deployment.awaitTasks(services, (all, stillMs) => {
      const waiting = all.filter(isUnplaceable);
      if (waiting.length > 0 && stillMs > UNPLACEABLE_MS) throw noRoom(sizes, waiting);
      return all.filter(({ NodeID }) => NodeID).length === sizes.length;
    });
    const places = nodes.map(() => services.map((): string[] => []));
    for (const { ID, NodeID = '', ServiceID } of tasks) {
      if (!nodes.includes(NodeID))
        throw new MachineError('A host joined the swarm while the network was being built. Try again.');
      places[nodes.indexOf(NodeID)][services.findIndex(({ id }) => id === ServiceID)].push(ID);
    }
    this.hostOf = groupRouters({
      links: plan.links.map(({ ends }) => ends.map(({ router }) => router)),
      sizes: sizeOf,
      room: places.map((bySize) => bySize.map(({ length }) => length)),
    });
    this.taskOf = this.hostOf.map((host, router) => places[host][sizeOf[router]].pop() as string);
  }

  /** Gives each router's container, once all are running. */
  async containers(progress: (running: number) => void): Promise<string[]> {
    const tasks = await this.deployment.awaitTasks(this.services, (all) => {
      const running = all.filter(({ Status }) => Status.State === 'running').length;
      progress(running);
      return running === this.taskOf.length;
    });
    const containerOf = new Map(tasks.map(({ ID, Status }) => [ID, Status.ContainerStatus?.ContainerID]));
    return this.taskOf.map((task) => containerOf.get(task) as string);
  }

  /** Gives each router's service, as an index. */
  private async createServices(sizes: RouterSize[]): Promise<number[]> {
    const { deployment } = this;
    const images = new Map<RouterKind, SharedImage>();
    for (const kind of new Set(sizes.map((size) => size.kind))) {
      if (!isPeer(kind)) images.set(kind, deployment.image);
      else
        images.set(
          kind,
          await deployment.share(await ensurePeerImage(kind, deployment.manager, () => undefined)),
        );
    }
    const keys = sizes.map((size) => JSON.stringify(size));
    // The largest go first, while there is still room for them.
    const distinct = [...new Map(keys.map((key, router) => [key, sizes[router]]))].sort(
      ([, a], [, b]) => b.reservedCores - a.reservedCores,
    );
    for (const [key, size] of distinct) {
      const shape = routerService(size, keys.filter((each) => each === key).length);
      this.services.push(await deployment.createService('A router', shape, images.get(size.kind)));
    }
    return keys.map((key) => distinct.findIndex(([each]) => each === key));
  }
}
