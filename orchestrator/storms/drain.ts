import { selection } from '../format/selection.js';
import { change } from './changes.js';
import { defineEvent, describe, forMs } from './event-type.js';

export const drain = defineEvent({
  type: 'drain',
  help: 'Routers advertise the highest cost on their links, so that traffic goes round them where it can (RFC 6987).',
  fields: { routers: selection.help('The routers that are drained.'), forMs },
  plan(event, context) {
    const routers = context.routers(event.routers);
    const layer = { path: context.path, settings: { drained: true } };
    const changes = routers.map((target) => ({ target, layer }));
    context.undoAfter(event.forMs, change(context, changes));
    return describe(routers, 'router', 'drained', event.forMs);
  },
});
