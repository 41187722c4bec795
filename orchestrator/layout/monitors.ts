/** Places the scenario's `monitors`. */

import type { ListenerConfig } from '../../router-image/listener/config.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import { monitor } from '../format/monitors.js';
import type { PlannedMonitor } from '../model/plan.js';
import { Problem, type Problems } from '../schema/problems.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';
import type { Path, RawObject } from '../schema/raw.js';
import { LayoutEnd, type LayoutLink, type Layer, type Layout } from './layout.js';

export interface LayoutMonitor {
  name: string;
  mode: ListenerConfig['mode'];
  link: LayoutLink;
}

const UNIMPAIRED = { delay: 0, jitter: 0, loss: 0, duplicate: 0, reorder: 0, corrupt: 0, rate: null };

function existingLink(layout: Layout, name: string, path: Path): LayoutLink {
  const noun = path.at(-1) === 'lan' ? 'LAN' : 'link';
  const link = layout.linksByName.get(name);
  if (link?.medium === 'pair' && noun === 'LAN')
    throw new Problem(path, `${quoted(name)} is no LAN. Tap it with "link".`);
  if (link) return link;
  const names = layout.links
    .filter(({ medium }) => noun === 'link' || medium === 'lan')
    .map((each) => each.name);
  const hint = didYouMean(name, names) || (names.length > 0 ? ` There are ${listed(names)}.` : '');
  throw new Problem(path, `no ${noun} is named ${quoted(name)}.${hint}`);
}

/** A segment with the router as its only end. The listener takes the subnet's other address. */
function ownLink(layout: Layout, raw: RawObject, name: string, path: Path, defaults: Layer): LayoutLink {
  const router = layout.routerNamed(raw.router as string, [...path, 'router']);
  const { area = router.homeArea, ospf } = monitor.read(raw);
  if (area !== router.homeArea && !router.areas.includes(area)) {
    throw new Problem(
      [...path, 'area'],
      `${quoted(router.name)} is not in area ${area}. A monitor must not make it an ABR.`,
    );
  }
  const { address, length } = layout.pools.pairs.take(30, 1, path);
  let linkName = `monitor ${name}`;
  while (layout.linksByName.has(linkName)) linkName += '+';
  const index = layout.links.length + layout.monitorLinks.length;
  const link: LayoutLink = {
    index,
    name: linkName,
    path,
    medium: 'lan',
    subnet: { address, length },
    ends: [],
  };
  const settings = { ...UNIMPAIRED, area, networkType: 'point-to-point', ...(ospf && { ospf }) };
  new LayoutEnd(link, router, [defaults, { path, settings }]);
  layout.monitorLinks.push(link);
  router.monitorEnds++;
  return link;
}

export function addMonitors(
  layout: Layout,
  entries: RawObject[],
  linkDefaults: RawObject,
  problems: Problems,
): LayoutMonitor[] {
  const monitors: LayoutMonitor[] = [];
  entries.forEach((raw, index) =>
    problems.attempt(() => {
      const path = ['monitors', index];
      const { lan, link, router, name = lan ?? link ?? router ?? '' } = monitor.read(raw);
      if (monitors.some((other) => other.name === name)) {
        throw new Problem(path, `two monitors are named ${quoted(name)}. Give one a "name".`);
      }
      const defaults = { path: ['defaults', 'link'], settings: linkDefaults };
      if (lan !== undefined)
        monitors.push({ name, mode: 'silent', link: existingLink(layout, lan, [...path, 'lan']) });
      else if (link !== undefined)
        monitors.push({ name, mode: 'tap', link: existingLink(layout, link, [...path, 'link']) });
      else monitors.push({ name, mode: 'partial', link: ownLink(layout, raw, name, path, defaults) });
    }),
  );
  return monitors;
}

export function planMonitor({ name, mode, link }: LayoutMonitor, configs: RouterConfig[]): PlannedMonitor {
  if (mode !== 'partial') return { name, link: link.index, listener: { mode } };
  const [end] = link.ends;
  const { address: routerAddress, settings } = configs[end.router.index].interfaces[end.interface];
  const { authentication } = settings;
  const address = routerAddress + 1;

  return {
    name,
    link: link.index,
    listener: { mode, routerId: address, address, settings: { authentication } },
  };
}
