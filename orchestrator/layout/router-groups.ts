/** `routerGroups`: the congestion-control draft's Appendix A. */

import type { Grouping } from '../format/ospf/keys.js';
import type { LayoutEnd, LayoutRouter } from './layout.js';

/** A group that is found grows breadth first from its first router, and so is connected by its own links. */
export function findGroups(
  routers: readonly LayoutRouter[],
  groupingOf: (router: LayoutRouter) => Grouping | null,
): Map<LayoutRouter, string | number> {
  const groups = new Map<LayoutRouter, string | number>();
  for (const router of routers) {
    const name = groupingOf(router)?.name;
    if (name) groups.set(router, name);
  }
  for (const first of routers) {
    if (groups.has(first)) continue;
    const size = groupingOf(first)?.size ?? 1;
    const members = new Set([first]);
    for (const member of members) {
      groups.set(member, first.index);
      for (const { router } of member.ends.flatMap(({ link }) => link.ends)) {
        if (members.size < size && !groups.has(router)) members.add(router);
      }
    }
  }
  return groups;
}

export function priorityOf(end: LayoutEnd, groups: Map<LayoutRouter, string | number>): 'high' | 'low' {
  const { link, router } = end;
  const others = link.ends.filter((other) => other !== end).map((other) => other.router);
  const repeats = ({ link: earlier, settings }: LayoutEnd): boolean =>
    earlier.index < link.index &&
    earlier.medium === 'pair' &&
    settings.area === end.settings.area &&
    earlier.ends.some((other) => other.router === others[0]);
  if (link.medium === 'pair' && router.ends.some(repeats)) return 'low';
  return others.some((other) => groups.get(other) === groups.get(router)) ? 'high' : 'low';
}
