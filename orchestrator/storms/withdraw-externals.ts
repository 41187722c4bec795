import { prefixList } from '../schema/fields/addresses.js';
import { integer } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { counted, formatCount, LIMITS } from '../schema/limits.js';
import { countPrefixes, slicePrefixes } from '../../router-image/prefix-ranges.js';
import { defineEvent, forMs, lasting, namesOf } from './event-type.js';
import { heldOf, pace, rate, shareOut, sizeOf, withdraw } from './externals.js';

export const withdrawExternals = defineEvent({
  type: 'withdraw-externals',
  help: 'Routers stop advertising external routes: those injected, or those that they had from the start.',
  fields: {
    routers: selection.or('all').help('The routers that withdraw them.'),
    count: integer(0, LIMITS.routes)
      .optional()
      .help(
        'Routes in all, shared among the routers. All that they have, unless this or "prefixes" is given.',
      ),
    prefixes: prefixList({}).optional().help('In place of "count": exactly these.'),
    rate,
    forMs,
  },
  plan(event, context) {
    const { prefixes, count } = event;
    if (prefixes && count !== undefined)
      throw context.problem('count', 'give "count" or "prefixes", not both.');
    const routers = context.routers(event.routers, {
      adjective: 'with external routes',
      test: (router) => context.configOf(router).externals.length > 0,
    });
    const held = routers.map((router) =>
      prefixes ? heldOf(context, router, prefixes) : context.configOf(router).externals,
    );
    const capacities = held.map(countPrefixes);
    const available = capacities.reduce((sum, each) => sum + each);
    if (available === 0 && count !== 0) {
      context.warn(
        prefixes ? 'prefixes' : 'routers',
        `this does nothing: by then there are no such external routes on ${namesOf(routers)}.`,
      );
    } else if (count !== undefined && count > available) {
      context.warn('count', `by then there are only ${formatCount(available)} external routes to withdraw.`);
    }
    const sizes = shareOut(count ?? available, capacities);
    const shares = routers
      .map((router, index) => ({
        router,
        ranges: slicePrefixes(held[index], capacities[index] - sizes[index], capacities[index]),
      }))
      .filter(({ ranges }) => ranges.length > 0);
    context.undoAfter(event.forMs, pace(context, shares, event.rate, withdraw));
    const speed = event.rate === undefined ? '' : ` at ${String(context.resolved.rate)}`;
    const by = shares.length > 0 ? ` by ${namesOf(shares.map(({ router }) => router))}` : '';
    return `${counted(sizeOf(shares), 'external route')} withdrawn${speed}${lasting(event.forMs)}${by}`;
  },
});
