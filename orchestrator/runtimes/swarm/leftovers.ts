import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { PART_LABEL, RUN_LABEL } from '../../../router-image/swarm/api.js';
import { statusOf } from '../docker/connect.js';
import { LAB_LABEL } from '../docker/leftovers.js';
import type { Manager } from './manager.js';
import { hasEnded, listNodes, listTasks } from './tasks.js';
import type { Task } from './tasks.js';

/** Names the manager on which a run's gateway is. */
export const MANAGER_LABEL = 'stormlab.swarm.manager';

/** A run that is younger than this may not have its agents yet. */
const START_MS = 60_000;
/** Tasks that are left when none has gone for this long are left to Swarm. */
const TIMEOUT_MS = 30_000;
const EMPTYING_MS = 10_000;

interface Labelled {
  ID: string;
  CreatedAt: string;
  Version: { Index: number };
  Spec: { Labels: Record<string, string> };
}

async function objectsOf(docker: Docker, label: string): Promise<Record<'services' | 'secrets', Labelled[]>> {
  const options = { filters: { label: [label] } };
  const [services, secrets] = await Promise.all([docker.listServices(options), docker.listSecrets(options)]);
  return { services: services as unknown as Labelled[], secrets: secrets as unknown as Labelled[] };
}

const unlessGone = (error: unknown): void => {
  if (statusOf(error) !== 404) throw error;
};

/** Docker 20.10 keeps the tasks and containers of a job that is removed, but not those of one that is changed. */
async function emptyJob(docker: Docker, { ID, Version, Spec }: Labelled): Promise<void> {
  const Mode = { ReplicatedJob: { MaxConcurrent: 0, TotalCompletions: 0 } };
  await docker.getService(ID).update({ _query: { version: Version.Index }, _body: { ...Spec, Mode } });
  const isKept = (task: Task): boolean => task.DesiredState !== 'remove' && !hasEnded(task);
  for (const giveUpMs = performance.now() + EMPTYING_MS; performance.now() < giveUpMs; await sleep(50))
    if (!(await listTasks(docker, { service: [ID] })).some(isKept)) return;
}

/** Removes a run's services and its secret, and gives the number of the services. */
export async function removeServices(docker: Docker, run: string): Promise<number> {
  const { services, secrets } = await objectsOf(docker, `${RUN_LABEL}=${run}`);
  const jobs = services.filter(({ Spec }) => Spec.Labels[PART_LABEL] === 'job');
  await Promise.allSettled(jobs.map((job) => emptyJob(docker, job)));
  await Promise.all(services.map(({ ID }) => docker.getService(ID).remove().catch(unlessGone)));
  await Promise.all(secrets.map(({ ID }) => docker.getSecret(ID).remove().catch(unlessGone)));
  return services.length;
}

/** Until their tasks have ended, a run's reservations stand in the way of the next. False if some remain. */
export async function awaitTasksGone(
  docker: Docker,
  run: string,
  lostNodes: ReadonlySet<string>,
  progress: (left: number) => void,
): Promise<boolean> {
  let [fewest, giveUpMs] = [Infinity, Infinity];
  while (performance.now() < giveUpMs) {
    const [tasks, nodes] = await Promise.all([
      listTasks(docker, { label: [`${RUN_LABEL}=${run}`] }),
      listNodes(docker),
    ]);
    const heard = nodes.filter(({ ID, Status }) => Status.State === 'ready' && !lostNodes.has(ID));
    const left = tasks.filter((task) => !hasEnded(task) && heard.some(({ ID }) => ID === task.NodeID)).length;
    if (left === 0) return true;
    if (left < fewest) [fewest, giveUpMs] = [left, performance.now() + TIMEOUT_MS];
    progress(left);
    await sleep(100);
  }
  return false;
}

/** A run lives for as long as its gateway. That of another manager cannot be seen, but its agents end with it. */
async function isAlive(
  { docker, node }: Manager,
  { CreatedAt, Spec: { Labels } }: Labelled,
): Promise<boolean> {
  const run = Labels[RUN_LABEL];
  if (Labels[MANAGER_LABEL] === node)
    return (await docker.listContainers({ filters: { label: [`${LAB_LABEL}=${run}`] } })).length > 0;
  if (Date.now() - Date.parse(CreatedAt) < START_MS) return true;
  const agents = await Promise.all(
    ['fabric', 'job'].map((part) =>
      listTasks(docker, { label: [`${RUN_LABEL}=${run}`, `${PART_LABEL}=${part}`] }),
    ),
  );
  return agents.flat().some((task) => !hasEnded(task) && task.DesiredState !== 'shutdown');
}

/** Removes the services of runs whose orchestrator has died, and gives their number. */
export async function removeAbandoned(manager: Manager): Promise<number> {
  const { docker } = manager;
  const { services, secrets } = await objectsOf(docker, RUN_LABEL);
  const runs = new Map([...services, ...secrets].map((each) => [each.Spec.Labels[RUN_LABEL], each]));
  let removed = 0;
  for (const [run, sample] of runs) {
    if (await isAlive(manager, sample)) continue;
    removed += await removeServices(docker, run);
    await awaitTasksGone(docker, run, new Set(), () => undefined);
  }
  return removed;
}
