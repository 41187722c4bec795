import type { RouterConfig } from '../../../router-image/ospf/config.js';
import { MachineError } from '../../errors.js';
import type { PeerKind, Plan, PlannedRouter } from '../../model/plan.js';
import { isPeer, ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { LabProcesses } from './processes.js';

export type PeerVersions = Partial<Record<PeerKind, string>>;

/** Each router and configuration that the plan holds, at the start or after an event. */
function configsOf({ routers, actions }: Plan): [number, RouterConfig][] {
  const later = actions.flatMap(({ action }): [number, RouterConfig][] => {
    if (action.type === 'start') return [[action.router, action.config]];
    if (action.type !== 'command' || action.command.type !== 'reconfigure') return [];
    return [[action.router, action.command.config]];
  });
  return [...routers.map(({ config }, router): [number, RouterConfig] => [router, config]), ...later];
}

async function askVersion({ name, kind, image }: PlannedRouter, ask: () => Promise<string>): Promise<string> {
  try {
    return await ask();
  } catch (error) {
    if (error instanceof MachineError || image === undefined) throw error;
    const { title } = ROUTER_KINDS[kind];
    throw new MachineError(
      `Router ${name} cannot run ${title} from "${image}": ${(error as Error).message}.`,
    );
  }
}

/**
 * Asks one router of each kind and image, since an image may hold another version than this machine does.
 * Rejects a plan that those versions cannot honour. A kind that has several gives them as a list, with commas.
 */
export async function checkedPeerVersions(plan: Plan, processes: LabProcesses): Promise<PeerVersions> {
  const byBuild = new Map<string, string>();
  const byKind = new Map<PeerKind, Set<string>>();
  for (const [index, config] of configsOf(plan)) {
    const { name, kind, image = '' } = plan.routers[index];
    if (!isPeer(kind)) continue;
    const version =
      byBuild.get(`${kind} ${image}`) ??
      (await askVersion(plan.routers[index], () => processes.routers[index].call('version')));
    byBuild.set(`${kind} ${image}`, version);
    byKind.set(kind, (byKind.get(kind) ?? new Set<string>()).add(version));
    const reason = ROUTER_KINDS[kind].peer.restrictions.version?.(version, config);
    if (reason) throw new MachineError(`Router ${name} cannot run as the scenario asks: ${reason}.`);
  }
  return Object.fromEntries([...byKind].map(([kind, versions]) => [kind, [...versions].join(', ')]));
}
