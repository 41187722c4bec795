/** Adding and withdrawing external routes, for the events that do so. */

import type { PrefixRange } from '../../router-image/ospf/address.js';
import type { ExternalRange } from '../../router-image/ospf/config.js';
import { perSecond } from '../schema/fields/quantities.js';
import type { LayoutRouter } from '../layout/layout.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { countPrefixes, slicePrefixes, withoutPrefixes } from '../../router-image/prefix-ranges.js';
import type { EventContext } from './event-context.js';
import type { Undo } from './planning-state.js';

/** Routes that come at a rate are handed to a router in batches, no more often than this. */
const BATCH_MS = 100;

export const rate = perSecond
  .optional()
  .help('Routes in a unit of time, over all the routers. At once unless it is set.');

/** One router's part in an event. */
export interface Share {
  router: LayoutRouter;
  ranges: ExternalRange[];
}

export const sizeOf = (shares: readonly Share[]): number =>
  shares.reduce((sum, { ranges }) => sum + countPrefixes(ranges), 0);

/** Those of the prefixes that the router has now, with the attributes that it gives them. */
export function heldOf(
  context: EventContext,
  router: LayoutRouter,
  prefixes: readonly PrefixRange[],
): ExternalRange[] {
  const { externals } = context.configOf(router);
  context.spend(5 * (1 + externals.length + prefixes.length));
  return withoutPrefixes(externals, withoutPrefixes(externals, prefixes));
}

export function checkRoom(context: EventContext, key: string, shares: readonly Share[]): void {
  context.spend(
    context.state.layout.routers.length + shares.reduce((sum, { ranges }) => sum + 5 * ranges.length, 0),
  );
  const held = context.state.network.routers.reduce(
    (sum, { config }) => sum + countPrefixes(config.externals),
    0,
  );
  const fresh = sizeOf(
    shares.map(({ router, ranges }) => ({
      router,
      ranges: withoutPrefixes(ranges, context.configOf(router).externals),
    })),
  );
  if (held + fresh <= LIMITS.routes) return;
  throw context.problem(
    key,
    `this brings the external routes to ${formatCount(held + fresh)}, and the limit is ${formatCount(LIMITS.routes)}.`,
  );
}

export function announce(context: EventContext, { router, ranges }: Share): Undo {
  const replaced = heldOf(context, router, ranges);
  if (ranges.length > 0) context.command(router, { type: 'add-externals', ranges });
  return () => {
    withdraw(context, { router, ranges: withoutPrefixes(ranges, replaced) });
    announce(context, { router, ranges: replaced });
  };
}

export function withdraw(
  context: EventContext,
  { router, ranges }: { router: LayoutRouter; ranges: readonly PrefixRange[] },
): Undo {
  const held = heldOf(context, router, ranges);
  const prefixes = held.map(({ address, length, count }) => ({ address, length, count }));
  if (held.length > 0) context.command(router, { type: 'withdraw-externals', ranges: prefixes });
  return () => announce(context, { router, ranges: held });
}

/** Applies a change to every share, at once or at a rate. Undoing it also stops what is still to come. */
export function pace(
  context: EventContext,
  shares: readonly Share[],
  routesPerSecond: number | undefined,
  change: (context: EventContext, share: Share) => Undo,
): Undo {
  const undos: Undo[] = [];
  let stopped = false;
  const totalMs = routesPerSecond === undefined ? 0 : (1000 * sizeOf(shares)) / routesPerSecond;
  shares.forEach(({ router, ranges }, turn) => {
    const count = countPrefixes(ranges);
    if (count === 0) return;
    const batches = Math.max(1, Math.min(count, Math.round(totalMs / BATCH_MS)));
    const hand = (batch: number): void => {
      if (stopped) return;
      const [start, end] = [batch, batch + 1].map((each) => Math.ceil((count * each) / batches));
      undos.push(change(context, { router, ranges: slicePrefixes(ranges, start, end) }));
      if (batch + 1 < batches) context.after(totalMs / batches, () => hand(batch + 1));
    };
    // The routers take turns, so that the rate holds for the network and not only on average.
    const offsetMs = ((totalMs / batches) * turn) / shares.length;
    if (offsetMs === 0) hand(0);
    else context.after(offsetMs, () => hand(0));
  });
  return () => {
    stopped = true;
    for (const undo of undos) undo();
  };
}

/** Shares that are as even as the capacities allow, and add up to the total where they can. */
export function shareOut(total: number, capacities: readonly number[]): number[] {
  const shares = capacities.map(() => 0);
  const order = capacities.map((_, index) => index).sort((a, b) => capacities[a] - capacities[b] || b - a);
  let left = total;
  order.forEach((index, place) => {
    shares[index] = Math.min(capacities[index], Math.floor(left / (order.length - place)));
    left -= shares[index];
  });
  return shares;
}
