import { selection } from '../format/selection.js';
import { defineEvent, describe, forMs, namesOf } from './event-type.js';
import { recover } from './outages.js';

export const routerUp = defineEvent({
  type: 'router-up',
  help: 'Routers that have crashed start again, with the settings and external routes that they should have by now.',
  fields: { routers: selection.help('The routers that start.'), forMs },
  plan(event, context) {
    const routers = context.routers(event.routers, {
      adjective: 'down',
      test: (router) => !context.isUp(router),
    });
    const stopped = routers.filter((router) => !context.isUp(router));
    if (stopped.length === 0)
      context.warn('routers', `this does nothing, as nothing has taken ${namesOf(routers)} down.`);
    context.undoAfter(event.forMs, recover(context, routers));
    return describe(stopped.length > 0 ? stopped : routers, 'router', 'up', event.forMs);
  },
});
