import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { LiveObserver } from '../../orchestrator/metrics/live-observer.js';
import { RUNTIMES } from '../../orchestrator/runtimes/index.js';
import { findCgroups } from '../../orchestrator/runtimes/leftovers/cgroup-tree.js';
import { scratchParent } from '../../orchestrator/runtimes/leftovers/names.js';
import { nodeCommand } from '../../orchestrator/runtimes/node-command.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { LAB_OPTIONS, until } from './lab.js';
import { needs } from './needs.js';

export { ping, until } from './lab.js';

export const REAL_TIME = ['netns', 'docker'];
export const STORMLAB = nodeCommand('../../orchestrator/cli/main', import.meta.url);

/** Quick to converge, and slow to give a neighbour up, which suits a loaded machine. */
export const QUICK = {
  helloInterval: '250ms',
  deadInterval: '8s',
  retransmitInterval: '1s',
  minLsInterval: '200ms',
  minLsArrival: '50ms',
  spfThrottle: { start: '0s', increment: '50ms', max: '200ms' },
};

export const quick = (topology, rest = {}, router = {}) => ({
  topology,
  defaults: { router: { ospf: QUICK, ...router } },
  ...rest,
});

export const needsRuntime = async (name) => needs(await (await RUNTIMES[name]()).unavailable());
export const needsRoot = () => needs(process.getuid?.() === 0 ? null : 'this needs root');

export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), 'st-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function saved(folder, name, data) {
  writeFileSync(join(folder, name), JSON.stringify(data, null, 2));
  return join(folder, name);
}

export const stormlab = (args, options = {}) =>
  execa(STORMLAB[0], [...STORMLAB.slice(1), ...args], { reject: false, stdin: 'ignore', ...options });

/** A lab that ends with the test. With `open`, it takes actions that its scenario does not hold. */
export async function labOf(t, runtime, scenario, options = {}) {
  const { plan } = loadScenarioObject(scenario, { trust: options.trust });
  const liveObserver = new LiveObserver(plan);
  const latest = [];
  const lab = await (
    await RUNTIMES[runtime]()
  ).start(plan, {
    ...LAB_OPTIONS,
    observe(router, observation) {
      latest[router] = observation;
      liveObserver.observe(router, observation);
      options.heard?.(router, observation);
    },
    ...options,
  });
  t.teardown(() => lab.stop());
  const converge = () =>
    until('it converges', () => lab.advance(0).then(() => liveObserver.converged)).catch((error) => {
      throw new Error(`${error.message}: ${JSON.stringify(liveObserver.notConverged().slice(0, 5))}`);
    });
  const act = async (...actions) => liveObserver.act(Math.min(...(await lab.apply(actions))), actions);
  return { plan, lab, latest, liveObserver, converge, act };
}

/** Running processes, with their command lines. */
export function processes() {
  return readdirSync('/proc').flatMap((pid) => {
    try {
      return /^\d+$/.test(pid)
        ? [{ pid: Number(pid), line: readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ') }]
        : [];
    } catch {
      return [];
    }
  });
}

export async function containersOf(pid) {
  const { findEngine } = await import('../../orchestrator/runtimes/docker/engine.js');
  const engine = await findEngine();
  const all = 'docker' in engine ? await engine.docker.listContainers({ all: true }) : [];
  return all
    .filter(({ Names }) => Names[0].includes(`stormlab-${pid}-`))
    .map((each) => ({ ...each, handle: engine.docker.getContainer(each.Id) }));
}

/** All that bears the name of an orchestrator's process. A namespace goes with its last process. */
export async function tracesOf(pid) {
  const isIts = (text) => text.includes(`stormlab-${pid}-`);
  return [
    ...readdirSync(scratchParent()).filter(isIts),
    ...findCgroups(isIts),
    ...(existsSync('/proc')
      ? processes()
          .map(({ line }) => line)
          .filter(isIts)
      : []),
    ...(await containersOf(pid)).map(({ Names }) => Names[0]),
  ];
}

export async function nothingLeft(t, pid) {
  await until('nothing is left', async () => (await tracesOf(pid)).length === 0, 90_000).catch(
    () => undefined,
  );
  t.same(await tracesOf(pid), [], 'no container, process, cgroup or folder is left');
}
