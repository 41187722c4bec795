import { isDeepStrictEqual } from 'node:util';
import type { RouterConfig } from '../../../router-image/ospf/config.js';
import type { Action } from '../../model/plan.js';
import { termsOf } from '../../model/wiring.js';
import type { GroundTruth } from '../ground-truth.js';

/** One interface, which for a virtual link is numbered after the real ones. */
export interface Reset {
  router: number;
  interface: number;
  /** False if it depends on the kind of router whether the neighbours are dropped. */
  certain: boolean;
}

/** A change to any of these ends the interface's adjacencies, or sends them back to ExStart (RFC 5250 §3.1). */
function identityOf(config: RouterConfig, index: number): unknown[] {
  const real = config.interfaces.at(index);
  const virtual = config.virtualLinks[index - config.interfaces.length];
  return real
    ? [config.routerId, real.area, termsOf(config, index)['area-type'], real.type, real.settings.opaque]
    : [config.routerId, virtual?.peerId, virtual?.transitArea, virtual?.settings.opaque];
}

/** Where an action makes a router drop its neighbours. Call it before the action is applied. */
export function resetsBy(truth: GroundTruth, action: Action): Reset[] {
  if (action.type === 'carrier') {
    const ends = action.up ? [] : action.ends.map((end) => truth.network.links[action.link].ends[end]);
    return ends.map(({ router, interface: iface }) => ({ router, interface: iface, certain: false }));
  }
  if (!('router' in action)) return [];
  const { router } = action;
  const { config } = truth.network.routers[router];
  const command = action.type === 'command' ? action.command : null;
  const wipes = ['stop', 'start', 'lose-database'].includes(command?.type ?? action.type);
  if (!wipes && command?.type !== 'reconfigure') return [];
  const all = [...config.interfaces, ...config.virtualLinks].map((_, iface) => ({
    router,
    interface: iface,
    certain: true,
  }));
  if (command?.type !== 'reconfigure') return all;
  return all.flatMap((reset) => {
    const differs = (read: (config: RouterConfig, index: number) => unknown): boolean =>
      !isDeepStrictEqual(read(config, reset.interface), read(command.config, reset.interface));
    if (differs(identityOf)) return reset;
    const mayReset =
      truth.departuresOf(router).mayResetNeighbors &&
      reset.interface < config.interfaces.length &&
      differs(termsOf);
    return mayReset ? { ...reset, certain: false } : [];
  });
}
