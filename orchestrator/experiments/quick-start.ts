/** `"coldStart": "quick"`: until time zero, LSAs cross only the links of a spanning tree of each area. */

import { settingOf } from '../../router-image/mechanisms/define.js';
import { parallelLinkFlooding } from '../../router-image/mechanisms/parallel-link-flooding.js';
import type { Action, Plan } from '../model/plan.js';
import { takesCommand } from '../model/router-kinds/index.js';
import { UnionFind } from '../model/union-find.js';

/** By router, the interfaces that the trees can do without. `adjacencies` is how many each link should have. */
function spareInterfaces({ routers, links }: Plan, adjacencies: readonly number[]): Map<number, number[]> {
  const areas = new Map<number, UnionFind>();
  const inTree = new Set<string>();
  const spare = new Map<number, number[]>();
  links.forEach(({ ends }, link) => {
    if (ends.length !== 2 || adjacencies[link] === 0) return;
    const configs = ends.map((end) => routers[end.router].config.interfaces[end.interface]);
    const [a, b] = ends.map(({ router }) => router).sort((x, y) => x - y);
    const { area } = configs[0];
    const joined = areas.get(area) ?? new UnionFind();
    areas.set(area, joined);
    const pair = [area, a, b].join();
    if (joined.union(a, b)) return void inTree.add(pair);
    // Such routers choose for themselves which of their parallel links takes the floods.
    if (inTree.has(pair) && configs.some(({ settings }) => settingOf(parallelLinkFlooding, settings))) return;
    if (ends.some(({ router }) => !takesCommand(routers[router].kind, 'mute'))) return;
    for (const end of ends) spare.set(end.router, [...(spare.get(end.router) ?? []), end.interface]);
  });
  return spare;
}

export function quickStart(plan: Plan, adjacencies: readonly number[]): { begin: Action[]; end: Action[] } {
  const spare = plan.coldStart === 'quick' ? [...spareInterfaces(plan, adjacencies)] : [];
  const mute = (router: number, interfaces: number[]): Action => ({
    type: 'command',
    router,
    command: { type: 'mute', interfaces },
  });
  return {
    begin: spare.map(([router, interfaces]) => mute(router, interfaces)),
    end: spare.map(([router]) => mute(router, [])),
  };
}
