/** What yEd's drawings mean, in GraphML and in GML: labels on lines, arrowheads, and groups. */

import { listed, quoted } from '../../schema/wording.js';
import { isNumber, type Findings } from './importer.js';
import { mirroredOf, type AttributedEdge } from './links.js';

export const LABEL = 'label';
export const OTHER_LABELS = 'other labels';
export const GROUP = 'group';

/** A line may have several labels, such as an interface at each end. If just one is a number, it counts first. */
export function addLabels({ attributes }: AttributedEdge, texts: string[]): void {
  const labels = texts
    .map((text) => text.trim().replace(/^(ospf\s+)?(cost|metric|weight)\s*[:=]?\s*(?=\d)/i, ''))
    .filter(Boolean);
  const numbers = labels.filter(isNumber);
  const others = numbers.length === 1 ? labels.filter((label) => !isNumber(label)) : [];
  if (labels.length > 0) attributes.set(LABEL, numbers.length === 1 ? numbers[0] : labels.join(' / '));
  if (others.length > 0) attributes.set(OTHER_LABELS, others.join(' / '));
}

/** yEd calls every graph directed. A line is one direction of a link only if it has one arrowhead. */
export function followArrows(edge: AttributedEdge, source = 'none', target = 'none'): void {
  edge.directed = (source === 'none') !== (target === 'none');
  if (edge.directed && target === 'none') [edge.from, edge.to] = [edge.to, edge.from];
}

/** yEd gives a new line an arrowhead, so its author may have meant nothing by it. */
export function nameOppositeArrows(found: Findings, edges: AttributedEdge[]): void {
  if (found.options.directed === undefined && mirroredOf(edges.filter(({ directed }) => directed)).length > 0)
    found.warnings.add(
      'opposite arrows became the two directions of one link. "directed": false makes each a link.',
    );
}

export interface Group {
  id: string;
  label: string;
  /** The ids of the nodes right inside it. */
  members: string[];
}

/** Gives each edge within a group that group's label, and returns the ids of the groups that are no routers. */
export function readGroups(found: Findings, groups: Group[], edges: AttributedEdge[]): Set<string> {
  const groupOf = new Map(groups.flatMap((group) => group.members.map((id) => [id, group] as const)));
  for (const { from, to, attributes } of edges) {
    const group = groupOf.get(from);
    if (group && group === groupOf.get(to) && !attributes.has(GROUP)) attributes.set(GROUP, group.label);
  }
  const ends = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const [linked, dropped] = [true, false].map((wanted) => groups.filter(({ id }) => ends.has(id) === wanted));
  const names = (some: Group[]): string => listed(some.map(({ label }) => quoted(label)));
  const areAreas = dropped.every(({ label }) => /^(area\s*)?[\d.]+$/i.test(label));
  const offer = areAreas ? ` "areaFrom": "${GROUP}" puts the links within each in that area.` : '';
  if (dropped.length > 0 && found.options.areaFrom !== GROUP)
    found.warnings.add(`its groups were dropped, and the nodes inside them kept: ${names(dropped)}.${offer}`);
  if (linked.length > 0)
    found.warnings.add(`a group with a link of its own became a router: ${names(linked)}.`);
  return new Set(dropped.map(({ id }) => id));
}
