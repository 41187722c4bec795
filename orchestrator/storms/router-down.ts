import { selection } from '../format/selection.js';
import { defineEvent, describe, forMs } from './event-type.js';
import { crash } from './outages.js';

export const routerDown = defineEvent({
  type: 'router-down',
  help: 'Routers crash. All protocol state is lost; their links keep carrier.',
  fields: { routers: selection.help('The routers that crash.'), forMs },
  plan(event, context) {
    const routers = context.routers(event.routers);
    context.undoAfter(event.forMs, crash(context, routers));
    return describe(routers, 'router', 'down', event.forMs);
  },
});
