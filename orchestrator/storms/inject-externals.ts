import type { ExternalRange } from '../../router-image/ospf/config.js';
import { prefixList } from '../schema/fields/addresses.js';
import { integer } from '../schema/fields/scalars.js';
import { EXTERNAL_ATTRIBUTES } from '../format/router-settings.js';
import { selection } from '../format/selection.js';
import { warnOfExternalsInStubAreas } from '../layout/cautions.js';
import { distinctExternals } from '../layout/configure.js';
import { counted, LIMITS } from '../schema/limits.js';
import { defineEvent, forMs, lasting, namesOf } from './event-type.js';
import { announce, checkRoom, pace, rate, shareOut, sizeOf } from './externals.js';

const USUAL_COUNT = 1000;

export const injectExternals = defineEvent({
  type: 'inject-externals',
  help: 'Routers start to advertise external routes.',
  fields: {
    routers: selection.help('The routers that advertise them.'),
    count: integer(0, LIMITS.routes)
      .optional()
      .help('New /32s in all, shared among the routers. 1,000 unless "prefixes" is given.'),
    prefixes: prefixList({})
      .optional()
      .help('In place of "count": each of the routers advertises all of these.'),
    rate,
    ...EXTERNAL_ATTRIBUTES,
    forMs,
  },
  plan(event, context) {
    const { prefixes, count = USUAL_COUNT, metric, metricType, forwardingAddress, tag } = event;
    if (prefixes && event.count !== undefined)
      throw context.problem('count', 'give "count" or "prefixes", not both.');
    const routers = context.routers(event.routers);
    const attributes = { metric, metricType, forwardingAddress, tag };
    const listed = prefixes && distinctExternals(prefixes.map((range) => ({ ...range, ...attributes })));
    const fresh = (size: number): ExternalRange[] =>
      size === 0
        ? []
        : [
            {
              ...context.state.layout.pools.externals.take(32, size, [...context.path, 'count']),
              ...attributes,
            },
          ];
    const sizes = shareOut(
      count,
      routers.map(() => count),
    );
    const shares = routers.map((router, index) => ({ router, ranges: listed ?? fresh(sizes[index]) }));
    if (!prefixes) context.resolved.count = count;
    checkRoom(context, prefixes ? 'prefixes' : 'count', shares);
    for (const router of routers)
      warnOfExternalsInStubAreas(
        context.state.layout,
        router,
        [...context.path, 'routers'],
        context.problems,
      );
    context.undoAfter(event.forMs, pace(context, shares, event.rate, announce));
    const speed = event.rate === undefined ? '' : ` at ${String(context.resolved.rate)}`;
    return `${counted(sizeOf(shares), 'external route')} injected${speed}${lasting(event.forMs)} by ${namesOf(routers)}`;
  },
});
