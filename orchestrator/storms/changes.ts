/** Changing settings during a run, for the events that do so. */

import { isDeepStrictEqual } from 'node:util';
import { limitsOf } from '../layout/configure.js';
import type { LayoutEnd, LayoutRouter, Layer } from '../layout/layout.js';
import { checkRouterIds } from '../layout/router-ids.js';
import { withoutPrefixes } from '../../router-image/prefix-ranges.js';
import { filterKeys, type RawObject } from '../schema/raw.js';
import { announce, checkRoom, withdraw } from './externals.js';
import { syncEnds } from './outages.js';
import type { EventContext } from './event-context.js';
import type { Undo } from './planning-state.js';

export interface Change {
  target: LayoutRouter | LayoutEnd;
  layer: Layer;
}

/** Edits the layers, then acts on each difference. If the result would be unsound, nothing is changed. */
function reconfigure(context: EventContext, changes: readonly Change[], edit: 'add' | 'remove'): void {
  const { configurator, layout } = context.state;
  const ends = changes.flatMap(({ target }) => ('link' in target ? [target] : []));
  const oldIds = new Map(
    changes.flatMap(({ target }) => ('link' in target ? [] : [[target, target.id] as const])),
  );
  const routers = [...new Set([...oldIds.keys(), ...ends.map(({ router }) => router)])];
  const layers = [...routers, ...routers.flatMap((router) => router.ends)].map(
    (each) => 20 + each.layers.length,
  );
  context.spend(layers.reduce((sum, work) => sum + work, 0));
  const before = routers.map((router) => ({
    limits: limitsOf(router),
    externals: configurator.externalsOf(router),
  }));
  for (const { target, layer } of changes) target[edit](layer);
  const renamed = [...oldIds].flatMap(([router, id]) => (router.id === id ? [] : [router]));
  const peers = layout.virtualLinks.flatMap(({ ends: both }) =>
    both.some((end) => renamed.includes(end)) ? both : [],
  );
  const planned = context.problems.attempt(() => {
    if (renamed.length > 0) {
      context.spend(layout.routers.length);
      checkRouterIds(layout, context.problems);
    }
    const shares = routers.map((router) => ({ router, ranges: configurator.externalsOf(router) }));
    const changed = shares
      .map((share, index) => ({ ...share, old: before[index].externals }))
      .filter(({ ranges, old }) => !isDeepStrictEqual(ranges, old));
    if (changed.length > 0) checkRoom(context, 'externals', changed);
    const configs = [...new Set([...routers, ...peers])].map((router) => ({
      router,
      config: configurator.configOf(router, context.configOf(router).externals),
    }));
    return { changed, configs };
  });
  if (!planned || context.problems.any) {
    for (const { target, layer } of changes) target[edit === 'add' ? 'remove' : 'add'](layer);
    return;
  }
  syncEnds(context, ends);
  routers.forEach((router, index) => {
    const limits = limitsOf(router);
    if (!isDeepStrictEqual(limits, before[index].limits))
      context.act({ type: 'limit', router: router.index, limits });
  });
  for (const { router, config } of planned.configs) {
    // Only commands change what a redistribution limit has admitted.
    const unadmitted = { admitted: undefined };
    if (!isDeepStrictEqual({ ...config, ...unadmitted }, { ...context.configOf(router), ...unadmitted }))
      context.command(router, { type: 'reconfigure', config });
  }
  for (const { router, ranges, old } of planned.changed) {
    withdraw(context, { router, ranges: withoutPrefixes(old, ranges) });
    announce(context, { router, ranges });
  }
}

/** Adds a layer of settings. Undoing it leaves alone what later events have changed. */
export function change(context: EventContext, changes: readonly Change[]): Undo {
  reconfigure(context, changes, 'add');
  return () =>
    reconfigure(
      context,
      changes.filter(({ target, layer }) => target.layers.includes(layer)),
      'remove',
    );
}

/** The event's own keys that are settings, and words for them. `ospf` may hold a secret, so it is only named. */
export function layerOf(context: EventContext, example: string): { layer: Layer; words: string } {
  const settings = filterKeys(
    context.resolved,
    (key) => !['at', 'type', 'for', 'routers', 'links', 'from'].includes(key),
  );
  if (Object.keys(settings).length === 0)
    throw context.problem(null, `this changes nothing. Give a setting, such as ${example}.`);
  const words = Object.entries(settings).map(([key, value]) => {
    if (key === 'ospf') return Object.keys(value as RawObject).join(', ');
    return typeof value === 'object' && value !== null ? key : `${key} ${String(value ?? 'none')}`;
  });
  return { layer: { path: context.path, settings }, words: words.join(', ') };
}
