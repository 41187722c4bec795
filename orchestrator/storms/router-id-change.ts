import { formatAddress } from '../../router-image/ospf/address.js';
import { routerId } from '../format/router-settings.js';
import { selection } from '../format/selection.js';
import { change } from './changes.js';
import { defineEvent, describe, forMs } from './event-type.js';

export const routerIdChange = defineEvent({
  type: 'router-id-change',
  help: 'Routers take a new ID. They originate everything anew, and the old LSAs are flushed.',
  fields: {
    routers: selection.help('The routers whose ID changes.'),
    routerId: routerId
      .optional()
      .help('The new ID of a single router. One from 10.192.0.0/11 unless it is set.'),
    forMs,
  },
  plan(event, context) {
    const routers = context.routers(event.routers);
    if (event.routerId !== undefined && routers.length > 1) {
      throw context.problem(
        'routerId',
        `${routers.length} routers cannot share one ID. Leave it out, and each gets its own.`,
      );
    }
    const changes = routers.map((target) => {
      const id = event.routerId ?? context.state.layout.pools.changedIds.take(32, 1, context.path).address;
      return { target, layer: { path: context.path, settings: { routerId: formatAddress(id) } } };
    });
    context.undoAfter(event.forMs, change(context, changes));
    return describe(routers, 'router', 'given a new ID', event.forMs);
  },
});
