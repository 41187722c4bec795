/** Warnings about a network that can be run, but will not do what its author is likely to want. */

import { isDeepStrictEqual } from 'node:util';
import { BACKBONE } from '../../router-image/ospf/config.js';
import { effectOf, findMismatch, termsOf } from '../model/wiring.js';
import type { Mismatch } from '../model/wiring.js';
import { counted } from '../schema/limits.js';
import { Network } from '../model/network.js';
import type { EndState } from '../model/network.js';
import { PROFILES } from '../format/ospf/profiles.js';
import type { Plan } from '../model/plan.js';
import { UnionFind } from '../model/union-find.js';
import type { Problems } from '../schema/problems.js';
import { listed, quoted } from '../schema/wording.js';
import type { Path, RawObject } from '../schema/raw.js';
import type { Configurator } from './configure.js';
import type { LayoutRouter, Layout } from './layout.js';

function countPieces({ routers, links }: Layout): number {
  const joined = new UnionFind();
  for (const { ends } of links) {
    for (const { router } of ends) joined.union(router.index, ends[0].router.index);
  }
  return routers.filter(({ index }) => joined.find(index) === index).length;
}

function describeMismatch(layout: Layout, link: string, { ends, cause, values }: Mismatch): string {
  const [a, b] = ends.map(({ router }) => layout.routers[router].name);
  const shown = cause === 'authentication' ? '' : ` (${values.join(' and ')})`;
  return `on ${quoted(link)}, ${a} and ${b} differ in ${cause}${shown}, so ${effectOf(cause)}.`;
}

function warnOfLinks(layout: Layout, network: Network, problems: Problems): void {
  for (const link of layout.links) {
    const mismatch = findMismatch(network, network.links[link.index]);
    const name = quoted(link.name);
    if (mismatch) problems.warn(link.path, describeMismatch(layout, link.name, mismatch));
    const interfaces = link.ends.map(
      (end) => network.routers[end.router.index].config.interfaces[end.interface],
    );
    if (
      link.ends.length > 1 &&
      interfaces.every(({ type, priority }) => type === 'broadcast' && priority === 0)
    ) {
      problems.warn(
        link.path,
        `every router on ${name} has priority 0, so none is elected and no adjacency forms.`,
      );
    }
    const idle = link.ends.find(({ settings }) => settings.reorder > 0 && settings.delayMs === 0);
    if (idle)
      problems.warn(idle.pathOf('reorder'), '"reorder" does nothing without a "delay" for packets to skip.');
  }
}

/** A mismatch that a later event mends is a fault made on purpose. One that lasts keeps the run from converging. */
export function warnOfLastingMismatches(
  layout: Layout,
  plan: Pick<Plan, 'routers' | 'links' | 'actions'>,
  problems: Problems,
): void {
  const network = new Network(plan);
  // By link end: the last event to change what it must agree on.
  const causes = new Map<EndState, number>();
  for (const { action, event } of plan.actions) {
    const reconfigures =
      action.type === 'start' || (action.type === 'command' && action.command.type === 'reconfigure');
    const ends = reconfigures ? network.endsOf(action.router) : [];
    const termsAt = (end: EndState): unknown => termsOf(network.routers[end.router].config, end.interface);
    const before = ends.map(termsAt);
    network.apply(action);
    for (const [index, end] of ends.entries()) {
      if (!isDeepStrictEqual(termsAt(end), before[index])) causes.set(end, event);
    }
  }
  for (const link of causes.size > 0 ? network.links : []) {
    const mismatch = findMismatch(network, link);
    const events = mismatch?.ends.flatMap((end) => causes.get(end) ?? []) ?? [];
    if (mismatch && events.length > 0)
      problems.warn(['events', Math.max(...events)], describeMismatch(layout, link.name, mismatch));
  }
}

function warnOfAreas(layout: Layout, problems: Problems): void {
  const used = new Set(layout.routers.flatMap((router) => [router.homeArea, ...router.areas]));
  for (const [id, { path }] of layout.areas) {
    if (!used.has(id)) problems.warn(path, `no link is in area ${id}. Give some links "area": ${id}.`);
  }
  if (used.size > 1 && !used.has(BACKBONE) && layout.virtualLinks.length === 0) {
    problems.warn(
      ['topology'],
      'there are several areas but no area 0, so no routes will pass between them.',
    );
  }
}

export function warnOfExternalsInStubAreas(
  layout: Layout,
  router: LayoutRouter,
  path: Path,
  problems: Problems,
): void {
  const types = [router.homeArea, ...router.areas].map((id) => layout.areaOf(id, router).type);
  if (types.every((type) => type === 'stub' || type === 'totally-stubby')) {
    problems.warn(
      path,
      `${quoted(router.name)} is in stub areas only, which carry no externals. An "nssa" would.`,
    );
  }
}

/** A setting that changes nothing makes a comparison of its values meaningless. */
function warnOfUnusedDefaults(layout: Layout, configurator: Configurator, problems: Problems): void {
  const ends = layout.links.flatMap((link) => link.ends);
  for (const [noun, items] of [
    ['router', layout.routers],
    ['link', ends],
  ] as const) {
    const defaults = items[0]?.layers[0];
    const hidden = Object.keys(defaults?.settings ?? {}).filter(
      (key) =>
        key !== 'ospf' &&
        items.every(({ layers }) => layers.slice(1).some(({ settings }) => key in settings)),
    );
    if (hidden.length === 0) continue;
    const remedy = `Use an override with "${noun}s": "all" to win over them.`;
    problems.warn(
      [...defaults.path, hidden[0]],
      `every ${noun} has its own ${listed(hidden.map(quoted))}, so the default does nothing. ${remedy}`,
    );
  }
  for (const router of layout.routers) {
    const keys = Object.keys(PROFILES[router.settings.profile].ospf);
    const byHand = Object.assign({}, ...router.ospfLayers.map((layer) => layer.keys)) as RawObject;
    if (keys.length > 0 && keys.every((key) => key in byHand) && !configurator.followsProfile(router)) {
      const message = `the profile "${router.settings.profile}" does nothing, as each of its keys is also set under "ospf".`;
      problems.warn(router.pathOf('profile'), message);
    }
  }
}

export function warnOfLikelyMistakes(
  layout: Layout,
  network: Network,
  configurator: Configurator,
  problems: Problems,
): void {
  warnOfLinks(layout, network, problems);
  warnOfAreas(layout, problems);
  warnOfUnusedDefaults(layout, configurator, problems);
  for (const router of layout.routers.filter(
    ({ index }) => network.routers[index].config.externals.length > 0,
  )) {
    warnOfExternalsInStubAreas(layout, router, router.pathOf('externals'), problems);
  }
  const pieces = countPieces(layout);
  if (pieces > 1) {
    problems.warn(
      ['topology'],
      `the network is in ${counted(pieces, 'piece')} with no link between them. Each converges by itself.`,
    );
  }
}
