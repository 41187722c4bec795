import { selection } from '../format/selection.js';
import { defineEvent, describe } from './event-type.js';

export const databaseLoss = defineEvent({
  type: 'database-loss',
  help: 'Routers lose their LSDBs and adjacencies at one instant, and keep running.',
  fields: { routers: selection.or('all').help('The routers that lose them.') },
  plan(event, context) {
    const routers = context.routers(event.routers);
    for (const router of routers) context.command(router, { type: 'lose-database' });
    return describe(routers, 'database', 'lost');
  },
});
