import { loopbackOf } from '../../../router-image/ospf/config.js';
import pMap from 'p-map';
import type { Wiring } from '../../../router-image/fabric/api.js';
import { InputError, MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import type { LabOptions, Runtime } from '../runtime.js';
import { RealTimeLab } from './lab.js';
import { tryOwnBuilds } from './own-builds.js';
import { checkedPeerVersions } from './peer-versions.js';
import type { ExecTarget, OpenBackend, Backend } from './backend.js';
import { offloadsBfd, wiredLinks } from './wiring.js';

export interface RealTimeOptions extends LabOptions {
  /** Actions that the plan does not hold may follow, so every link is built to take any. */
  open?: boolean;
}

export interface RealTimeRuntime extends Runtime {
  start(plan: Plan, options: RealTimeOptions): Promise<RealTimeLab>;
  /** Runs a program in a router, on this process's own terminal or streams, and gives its exit code. */
  execAttached(target: ExecTarget, argv: string[], withInput: boolean): Promise<number>;
}

export function chosenImpairment(): Wiring['impairWith'] {
  const chosen = process.env.STORMLAB_IMPAIR || null;
  if (chosen === null || chosen === 'netem' || chosen === 'relay') return chosen;
  throw new InputError(`STORMLAB_IMPAIR is "${chosen}". It may be netem or relay.`);
}

async function startProcesses(
  { processes }: RealTimeLab,
  backend: Backend,
  options: LabOptions,
): Promise<void> {
  await processes.fabric.start((listener) => backend.startFabric(listener));
  // The fabric's namespaces exist once it answers.
  await processes.fabric.call('clock');
  let started = 0;
  // A failure lets the starts that are under way finish, so that tear-down sees all that there is.
  await pMap(
    processes.routers,
    async (router, index) => {
      if (processes.failed.aborted) return;
      try {
        await router.start((listener) => backend.startRouter(index, listener));
        await router.call('hello');
        options.progress('Starting routers', ++started, processes.routers.length);
      } catch (error) {
        processes.fail(error as Error);
      }
    },
    { concurrency: backend.concurrency },
  );
  processes.failed.throwIfAborted();
}

async function wire(lab: RealTimeLab, plan: Plan, wiring: Omit<Wiring, 'routers'>): Promise<void> {
  const { fabric, routers } = lab.processes;
  const { kernel, cores, netem } = await fabric.call('facts');
  if (wiring.impairWith === 'netem' && !netem) {
    throw new MachineError(`STORMLAB_IMPAIR asks for netem, which the kernel (${kernel}) lacks.`);
  }
  const wired = routers.map(({ pid }, index) => {
    const { config } = plan.routers[index];
    return { pid, loopback: loopbackOf(config), hasLineCard: offloadsBfd(config) };
  });
  const impairment = await lab.inFabric(fabric.call('wire', { ...wiring, routers: wired }));
  Object.assign(lab.environment, { kernel, cores, impairment });
  const plugins = plan.plugins.map(({ file, code, sourceMap }) => ({ file, code, sourceMap }));
  await Promise.all(
    routers.map((router, index) => router.call('prepare', plan.routers[index].config, plugins)),
  );
}

/** Starts every process, wires them all, and only then releases the routers. */
export async function startLab(
  openBackend: OpenBackend,
  plan: Plan,
  options: RealTimeOptions,
): Promise<RealTimeLab> {
  const { signal } = options;
  const wiring = {
    links: wiredLinks(plan, options.open ?? false),
    capture: options.captureFiles !== null,
    monitors: plan.monitors.map(({ link, listener }) => ({ link, listener })),
    impairWith: chosenImpairment(),
  };
  signal.throwIfAborted();
  const backend = await openBackend(plan, options);
  let lab: RealTimeLab | undefined;
  const abort = (): void => lab?.processes.fail(signal.reason as Error);
  signal.addEventListener('abort', abort);
  try {
    signal.throwIfAborted();
    lab = new RealTimeLab(plan, backend, options);
    await startProcesses(lab, backend, options);
    Object.assign(lab.environment, await checkedPeerVersions(plan, lab.processes));
    for (const remark of await tryOwnBuilds(plan, lab.processes)) options.log.warn(remark);
    options.progress('Wiring links');
    await wire(lab, plan, wiring);
    await lab.release();
    return lab;
  } catch (error) {
    await (lab?.stop() ?? backend.close());
    throw error;
  } finally {
    signal.removeEventListener('abort', abort);
  }
}
