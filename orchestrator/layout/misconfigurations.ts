/** Warnings about routers whose configurations do not go together. Such a network runs, to show what happens. */

import { BACKBONE } from '../../router-image/ospf/config.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { area } from '../format/area.js';
import { isUnicast } from '../model/addresses.js';
import type { MisconfiguredSpan } from '../model/misconfiguration-history.js';
import type { Problems } from '../schema/problems.js';
import type { Path, RawObject } from '../schema/raw.js';
import { quoted } from '../schema/wording.js';
import type { Layout, LayoutRouter } from './layout.js';

function pathOf(layout: Layout, { event, link, routers }: MisconfiguredSpan): Path {
  if (event !== null) return ['events', event];
  if (link !== undefined) return [...layout.links[link].path, 'subnet'];
  const own = routers.map((index) => layout.routers[index]).find(({ settings }) => settings.areas);
  return own?.pathOf('areas') ?? ['topology'];
}

/** Shared IDs and the ends of links have their warnings where they are set, since a live lab needs those too. */
export function warnOfMisconfigurations(
  layout: Layout,
  spans: MisconfiguredSpan[],
  problems: Problems,
): void {
  for (const span of spans.filter(({ kind }) => kind !== 'mismatch' && kind !== 'duplicate-id'))
    problems.warn(pathOf(layout, span), `${span.reason}.`);
}

/** `entries` are a router's own `areas`, or are about to be. */
export function checkOwnAreas(
  layout: Layout,
  router: LayoutRouter,
  entries: RawObject[],
  path: Path,
  problems: Problems,
): void {
  entries.forEach((entry, index) => {
    const { id, type } = area.read(entry);
    if (type === 'normal') return;
    if (id === BACKBONE)
      problems.error([...path, index, 'type'], `the backbone cannot be "${type}". Only other areas can.`);
    else if (layout.virtualLinks.some((link) => link.area === id && link.ends.includes(router)))
      problems.error(
        [...path, index, 'type'],
        `area ${id} carries a virtual link, so it cannot be "${type}".`,
      );
  });
}

export function checkRouterSettings(layout: Layout, problems: Problems): void {
  for (const router of layout.routers) {
    const { areas, loopback } = router.settings;
    if (areas) checkOwnAreas(layout, router, areas, router.pathOf('areas'), problems);
    if (isUnicast(router.id) || loopback !== undefined) continue;
    const message = `${formatAddress(router.id)} is no unicast address, so ${quoted(router.name)} has the loopback ${formatAddress(router.loopback)}. Set "loopback" for another.`;
    problems.warn(router.pathOf('routerId'), message);
  }
}
