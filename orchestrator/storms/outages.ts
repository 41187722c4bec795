/** Taking links and routers down and bringing them back, for the events that do so. */

import { impairmentOf } from '../layout/configure.js';
import type { LayoutEnd, LayoutLink, LayoutRouter } from '../layout/layout.js';
import type { Impairment } from '../model/plan.js';
import type { EventContext } from './event-context.js';
import type { Undo } from './planning-state.js';

const isSame = (a: Impairment, b: Impairment): boolean =>
  (Object.keys(a) as (keyof Impairment)[]).every((key) => a[key] === b[key]);

/** Acts wherever the network differs from what the outages and the settings call for. */
export function syncEnds(context: EventContext, ends: readonly LayoutEnd[]): void {
  const { network, unplugged, silenced } = context.state;
  for (const link of new Set(ends.map((end) => end.link))) {
    context.spend(20 * link.ends.length);
    const states = network.links[link.index].ends;
    for (const end of link.ends) {
      const impairment = impairmentOf(end, silenced.has(end));
      if (isSame(impairment, states[end.index].impairment)) continue;
      context.act({ type: 'impair', link: link.index, end: end.index, impairment });
    }
    for (const up of [false, true]) {
      const changed = link.ends.filter(
        (end) => unplugged.has(end) !== up && states[end.index].carrier !== up,
      );
      if (changed.length > 0)
        context.act({ type: 'carrier', link: link.index, ends: changed.map(({ index }) => index), up });
    }
  }
}

function syncRouters(context: EventContext, routers: readonly LayoutRouter[]): void {
  context.spend(5 * routers.length);
  for (const router of routers) {
    const up = !context.state.crashed.has(router);
    if (up === context.isUp(router)) continue;
    context.act(
      up
        ? { type: 'start', router: router.index, config: context.configOf(router) }
        : { type: 'stop', router: router.index },
    );
  }
}

function synced(sync: () => void, ...undos: Undo[]): Undo {
  sync();
  return () => {
    for (const undo of undos) undo();
    sync();
  };
}

/** The two ends of a cable lose and regain carrier together. */
const withFarEnds = (ends: readonly LayoutEnd[]): LayoutEnd[] => [
  ...new Set(ends.flatMap((end) => (end.link.medium === 'pair' ? end.link.ends : [end]))),
];

export function cut(context: EventContext, ends: readonly LayoutEnd[], silent: boolean): Undo {
  const { silenced, unplugged } = context.state;
  return synced(
    () => syncEnds(context, ends),
    silent ? silenced.add(ends) : unplugged.add(withFarEnds(ends)),
  );
}

export function reconnect(context: EventContext, ends: readonly LayoutEnd[]): Undo {
  const { silenced, unplugged } = context.state;
  return synced(() => syncEnds(context, ends), silenced.lift(ends), unplugged.lift(withFarEnds(ends)));
}

export function crash(context: EventContext, routers: readonly LayoutRouter[]): Undo {
  return synced(() => syncRouters(context, routers), context.state.crashed.add(routers));
}

export function recover(context: EventContext, routers: readonly LayoutRouter[]): Undo {
  return synced(() => syncRouters(context, routers), context.state.crashed.lift(routers));
}

export function isLinkUp({ state }: EventContext, link: LayoutLink): boolean {
  return link.ends.every((end) => !state.unplugged.has(end) && !state.silenced.has(end));
}

/** Narrows a rule such as "random" to the links that are up. */
export function linksThatAreUp(context: EventContext): {
  adjective: string;
  test(link: LayoutLink): boolean;
} {
  return { adjective: 'up', test: (link) => isLinkUp(context, link) };
}
