/** Taking links and routers down and bringing them back, for the events that do so. */

import { impairmentOf } from '../layout/configure.js';
import type { LaidEnd, LaidLink, LaidRouter } from '../layout/layout.js';
import type { Impairment } from '../model/plan.js';
import type { Stage } from './stage.js';
import type { Undo } from './world.js';

const isSame = (a: Impairment, b: Impairment): boolean =>
  (Object.keys(a) as (keyof Impairment)[]).every((key) => a[key] === b[key]);

/** Acts wherever the network differs from what the holds and the settings call for. */
export function syncEnds(stage: Stage, ends: readonly LaidEnd[]): void {
  const { network, unplugged, silenced } = stage.world;
  for (const link of new Set(ends.map((end) => end.link))) {
    stage.spend(20 * link.ends.length);
    const states = network.links[link.index].ends;
    for (const end of link.ends) {
      const impairment = impairmentOf(end, silenced.has(end));
      if (isSame(impairment, states[end.index].impairment)) continue;
      stage.act({ type: 'impair', link: link.index, end: end.index, impairment });
    }
    for (const up of [false, true]) {
      const changed = link.ends.filter(
        (end) => unplugged.has(end) !== up && states[end.index].carrier !== up,
      );
      if (changed.length > 0)
        stage.act({ type: 'carrier', link: link.index, ends: changed.map(({ index }) => index), up });
    }
  }
}

function syncRouters(stage: Stage, routers: readonly LaidRouter[]): void {
  stage.spend(5 * routers.length);
  for (const router of routers) {
    const up = !stage.world.crashed.has(router);
    if (up === stage.isUp(router)) continue;
    stage.act(
      up
        ? { type: 'start', router: router.index, config: stage.configOf(router) }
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
const withFarEnds = (ends: readonly LaidEnd[]): LaidEnd[] => [
  ...new Set(ends.flatMap((end) => (end.link.medium === 'pair' ? end.link.ends : [end]))),
];

export function cut(stage: Stage, ends: readonly LaidEnd[], silent: boolean): Undo {
  const { silenced, unplugged } = stage.world;
  return synced(() => syncEnds(stage, ends), silent ? silenced.add(ends) : unplugged.add(withFarEnds(ends)));
}

export function mend(stage: Stage, ends: readonly LaidEnd[]): Undo {
  const { silenced, unplugged } = stage.world;
  return synced(() => syncEnds(stage, ends), silenced.lift(ends), unplugged.lift(withFarEnds(ends)));
}

export function crash(stage: Stage, routers: readonly LaidRouter[]): Undo {
  return synced(() => syncRouters(stage, routers), stage.world.crashed.add(routers));
}

export function revive(stage: Stage, routers: readonly LaidRouter[]): Undo {
  return synced(() => syncRouters(stage, routers), stage.world.crashed.lift(routers));
}

export function isWhole({ world }: Stage, link: LaidLink): boolean {
  return link.ends.every((end) => !world.unplugged.has(end) && !world.silenced.has(end));
}

/** What a rule draws from, for an event that takes links down. */
export function wholeLinks(stage: Stage): { adjective: string; test(link: LaidLink): boolean } {
  return { adjective: 'up', test: (link) => isWhole(stage, link) };
}
