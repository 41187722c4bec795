import { flag } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { counted } from '../schema/limits.js';
import { defineEvent, describe, forMs, namesOf } from './event-type.js';
import { cut } from './outages.js';

export const partition = defineEvent({
  type: 'partition',
  help: 'Routers are cut off from the rest. They keep their links to each other, but leave any LAN that others are on.',
  fields: {
    routers: selection.help('The routers on one side.'),
    silent: flag.or(false).help('Carrier stays and packets just vanish.'),
    forMs,
  },
  plan(event, context) {
    const routers = context.routers(event.routers);
    context.spend(4 * context.state.layout.links.length);
    const inside = new Set(routers);
    const crossing = context.state.layout.links.filter(
      ({ ends }) =>
        ends.some(({ router }) => inside.has(router)) && ends.some(({ router }) => !inside.has(router)),
    );
    if (crossing.length === 0)
      throw context.problem(
        'routers',
        `no link leads from ${namesOf(routers)} to another router, so there is nothing to cut.`,
      );
    const ends = crossing.flatMap((link) =>
      link.ends.filter(({ router }) => link.medium === 'pair' || inside.has(router)),
    );
    context.undoAfter(event.forMs, cut(context, ends, event.silent));
    return describe(routers, 'router', `cut off along ${counted(crossing.length, 'link')}`, event.forMs);
  },
});
