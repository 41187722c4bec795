import { selection } from '../format/selection.js';
import { defineEvent, describe, forMs } from './event-type.js';
import { crash } from './outages.js';

export const routerDown = defineEvent({
  type: 'router-down',
  help: 'Routers crash. All protocol state is lost; their links keep carrier.',
  fields: { routers: selection.help('The routers that crash.'), forMs },
  plan(event, stage) {
    const routers = stage.routers(event.routers);
    stage.undoAfter(event.forMs, crash(stage, routers));
    return describe(routers, 'router', 'down', event.forMs);
  },
});
