import { formatAddress } from '../../router-image/ospf/address.js';
import type { Problems } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import type { LayoutRouter, Layout } from './layout.js';

/** The Nth router has the Nth ID of the pool, unless another router has asked for that one. */
export function allotRouterIds({ routers, pools }: Layout): void {
  const asked = new Set(
    routers.flatMap(({ settings: { routerId, loopback } }) => [routerId ?? [], loopback ?? []].flat()),
  );
  for (const address of asked) pools.reserve({ address, length: 32, count: 1 });
  const next = (): number => pools.routerIds.take(32, 1, ['topology']).address;
  for (const router of routers) router.allottedId = next();
  for (const router of routers.filter(({ settings }) => settings.routerId === undefined)) {
    while (asked.has(router.allottedId)) router.allottedId = next();
  }
  // The others need theirs as a loopback, should their ID be or become one that is no address.
  for (const router of routers) {
    while (asked.has(router.allottedId) && router.allottedId !== router.id) router.allottedId = next();
  }
}

export function checkRouterIds({ routers }: Layout, problems: Problems): void {
  const holders = new Map<number, LayoutRouter>();
  for (const router of routers) {
    const other = holders.get(router.id);
    holders.set(router.id, router);
    if (!other) continue;
    const latest = router.layers.length >= other.layers.length && router.settings.routerId ? router : other;
    const both = `${quoted(other.name)} and ${quoted(router.name)}`;
    problems.warn(
      latest.pathOf('routerId'),
      `${both} share the router ID ${formatAddress(router.id)}, so each will keep replacing the other's LSAs.`,
    );
    return;
  }
}
