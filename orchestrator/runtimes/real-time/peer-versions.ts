import type { RouterConfig } from '../../../router-image/ospf/config.js';
import { MachineError } from '../../errors.js';
import type { PeerKind, Plan } from '../../model/plan.js';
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

/**
 * Asks one router of each kind, since an image may hold another version than this machine does.
 * Rejects a plan that those versions cannot honour.
 */
export async function checkedPeerVersions(plan: Plan, processes: LabProcesses): Promise<PeerVersions> {
  const versions: PeerVersions = {};
  for (const [router, { kind }] of plan.routers.entries())
    if (isPeer(kind)) versions[kind] ??= await processes.routers[router].call('version');
  for (const [router, config] of configsOf(plan)) {
    const { name, kind } = plan.routers[router];
    const version = isPeer(kind) && versions[kind];
    const reason = version && ROUTER_KINDS[kind].peer.restrictions.version?.(version, config);
    if (reason) throw new MachineError(`Router ${name} cannot run as the scenario asks: ${reason}.`);
  }
  return versions;
}
