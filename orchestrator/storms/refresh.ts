import { either } from '../schema/fields/composites.js';
import { duration, formatDuration, percentage, tidy } from '../schema/fields/quantities.js';
import { number } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { counted } from '../schema/limits.js';
import { defineEvent } from './event-type.js';

export const refresh = defineEvent({
  type: 'refresh',
  help: 'Routers refresh their LSAs ahead of time, with the contents unchanged.',
  fields: {
    routers: selection.or('all').help('The routers that refresh.'),
    fraction: either(number(0, 1), percentage)
      .or('100%')
      .help("The share of each router's LSAs, drawn at random."),
    windowMs: duration(0, 3_600_000).or('10s').help('Each is refreshed at a random moment within this time.'),
  },
  plan({ routers: chosen, fraction, windowMs }, context) {
    const routers = context.routers(chosen);
    for (const router of routers) context.command(router, { type: 'refresh', fraction, windowMs });
    const when = windowMs === 0 ? 'at once' : `within ${formatDuration(windowMs)}`;
    return `${tidy(100 * fraction)}% of the LSAs of ${counted(routers.length, 'router')} refreshed ${when}`;
  },
});
