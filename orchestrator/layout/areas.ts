/** Adds `areas` and `virtualLinks` to a layout whose links have their final settings. */

import { BACKBONE } from '../../router-image/ospf/config.js';
import { areaId } from '../schema/fields/addresses.js';
import { area } from '../format/area.js';
import { virtualLink, type ExplicitTopology } from '../format/explicit-topology.js';
import { Problem, type Problems } from '../schema/problems.js';
import { listed, quoted } from '../schema/wording.js';
import type { Path, RawObject } from '../schema/raw.js';
import type { Layout } from './layout.js';

type AreaLists = Pick<ExplicitTopology, 'areas' | 'virtualLinks'>;

function addArea(layout: Layout, entry: RawObject, path: Path, problems: Problems): void {
  const id = areaId.read(entry.id);
  const earlier = layout.areas.get(id);
  if (earlier?.path.length === path.length)
    throw new Problem(path, `area ${id} is listed twice. Join the entries.`);
  const raw = area.fill({ ...earlier?.raw, ...entry }) as RawObject;
  const config = area.read(raw);
  if (id === BACKBONE && config.type !== 'normal') {
    problems.error([...path, 'type'], `the backbone cannot be "${config.type}". Only other areas can.`);
  }
  layout.areas.set(id, { path, raw, config });
}

function addVirtualLink(layout: Layout, entry: RawObject, path: Path): void {
  const { ends: names, area: transit, ospf = {} } = virtualLink.read(entry);
  const ends = names.map((name, index) => layout.routerNamed(name, [...path, 'ends', index]));
  if (ends[0] === ends[1])
    throw new Problem([...path, 'ends'], 'a virtual link needs two different routers.');
  if (transit === BACKBONE || layout.areaOf(transit).type !== 'normal') {
    throw new Problem(
      [...path, 'area'],
      `area ${transit} cannot carry a virtual link. It takes a normal area other than 0.`,
    );
  }
  const outsider = ends.find((router) => !router.areas.includes(transit));
  if (outsider) {
    const own = outsider.areas.length > 0 ? ` Its areas are ${listed(outsider.areas.map(String))}.` : '';
    throw new Problem([...path, 'area'], `${quoted(outsider.name)} has no link in area ${transit}.${own}`);
  }
  if (
    layout.virtualLinks.some(
      (other) => other.area === transit && ends.every((end) => other.ends.includes(end)),
    )
  ) {
    throw new Problem(path, 'this virtual link is listed twice.');
  }
  layout.virtualLinks.push({ path, ends, area: transit, ospf });
}

/** The scenario's entry for an area is laid over the topology's. */
export function addAreas(layout: Layout, topology: AreaLists, scenario: AreaLists, problems: Problems): void {
  const sources = [
    { base: ['topology'], lists: topology },
    { base: [], lists: scenario },
  ];
  for (const { base, lists } of sources) {
    lists.areas?.forEach((entry, index) =>
      problems.attempt(() => addArea(layout, entry, [...base, 'areas', index], problems)),
    );
  }
  for (const { base, lists } of sources) {
    lists.virtualLinks?.forEach((entry, index) =>
      problems.attempt(() => addVirtualLink(layout, entry, [...base, 'virtualLinks', index])),
    );
  }
}
