/** Changing settings during a run, for the events that do so. */

import { isDeepStrictEqual } from 'node:util';
import { limitsOf } from '../layout/configure.js';
import type { LaidEnd, LaidRouter, Layer } from '../layout/layout.js';
import { checkRouterIds } from '../layout/router-ids.js';
import { withoutPrefixes } from '../../router-image/prefix-ranges.js';
import { filterKeys, type Written } from '../schema/written.js';
import { announce, checkRoom, withdraw } from './externals.js';
import { syncEnds } from './outages.js';
import type { Stage } from './stage.js';
import type { Undo } from './world.js';

export interface Change {
  target: LaidRouter | LaidEnd;
  layer: Layer;
}

/** Edits the layers, then acts on each difference. If the result would be unsound, nothing is changed. */
function reconfigure(stage: Stage, changes: readonly Change[], edit: 'add' | 'remove'): void {
  const { configurator, layout } = stage.world;
  const ends = changes.flatMap(({ target }) => ('link' in target ? [target] : []));
  const oldIds = new Map(
    changes.flatMap(({ target }) => ('link' in target ? [] : [[target, target.id] as const])),
  );
  const routers = [...new Set([...oldIds.keys(), ...ends.map(({ router }) => router)])];
  const layers = [...routers, ...routers.flatMap((router) => router.ends)].map(
    (each) => 20 + each.layers.length,
  );
  stage.spend(layers.reduce((sum, work) => sum + work, 0));
  const before = routers.map((router) => ({
    limits: limitsOf(router),
    externals: configurator.externalsOf(router),
  }));
  for (const { target, layer } of changes) target[edit](layer);
  const renamed = [...oldIds].flatMap(([router, id]) => (router.id === id ? [] : [router]));
  const peers = layout.virtualLinks.flatMap(({ ends: both }) =>
    both.some((end) => renamed.includes(end)) ? both : [],
  );
  const planned = stage.problems.attempt(() => {
    if (renamed.length > 0) {
      stage.spend(layout.routers.length);
      checkRouterIds(layout, stage.problems);
    }
    const shares = routers.map((router) => ({ router, ranges: configurator.externalsOf(router) }));
    const changed = shares
      .map((share, index) => ({ ...share, old: before[index].externals }))
      .filter(({ ranges, old }) => !isDeepStrictEqual(ranges, old));
    if (changed.length > 0) checkRoom(stage, 'externals', changed);
    const configs = [...new Set([...routers, ...peers])].map((router) => ({
      router,
      config: configurator.configOf(router, stage.configOf(router).externals),
    }));
    return { changed, configs };
  });
  if (!planned || stage.problems.any) {
    for (const { target, layer } of changes) target[edit === 'add' ? 'remove' : 'add'](layer);
    return;
  }
  syncEnds(stage, ends);
  routers.forEach((router, index) => {
    const limits = limitsOf(router);
    if (!isDeepStrictEqual(limits, before[index].limits))
      stage.act({ type: 'limit', router: router.index, limits });
  });
  for (const { router, config } of planned.configs) {
    if (!isDeepStrictEqual(config, stage.configOf(router)))
      stage.command(router, { type: 'reconfigure', config });
  }
  for (const { router, ranges, old } of planned.changed) {
    withdraw(stage, { router, ranges: withoutPrefixes(old, ranges) });
    announce(stage, { router, ranges });
  }
}

/** Undoing it leaves alone what later events have changed. */
export function change(stage: Stage, changes: readonly Change[]): Undo {
  reconfigure(stage, changes, 'add');
  return () =>
    reconfigure(
      stage,
      changes.filter(({ target, layer }) => target.layers.includes(layer)),
      'remove',
    );
}

/** The event's own keys that are settings, and words for them. `ospf` may hold a secret, so it is only named. */
export function layerOf(stage: Stage, example: string): { layer: Layer; words: string } {
  const settings = filterKeys(
    stage.spelt,
    (key) => !['at', 'type', 'for', 'routers', 'links', 'from'].includes(key),
  );
  if (Object.keys(settings).length === 0)
    throw stage.problem(null, `this changes nothing. Give a setting, such as ${example}.`);
  const words = Object.entries(settings).map(([key, value]) => {
    if (key === 'ospf') return Object.keys(value as Written).join(', ');
    return typeof value === 'object' && value !== null ? key : `${key} ${String(value ?? 'none')}`;
  });
  return { layer: { path: stage.path, settings }, words: words.join(', ') };
}
