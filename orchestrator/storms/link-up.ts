import { label } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { defineEvent, describe, forMs, namesOf } from './event-type.js';
import { isLinkUp, reconnect } from './outages.js';

export const linkUp = defineEvent({
  type: 'link-up',
  help: 'Links or LANs that have failed, in whatever way, come back.',
  fields: {
    links: selection.help('The links and LANs that come back.'),
    from: label().optional().help("Only this router's end."),
    forMs,
  },
  plan(event, context) {
    const { links, ends } = context.links(event.links, event.from, {
      adjective: 'down',
      test: (link) => !isLinkUp(context, link),
    });
    const broken = links.filter((link) => !isLinkUp(context, link));
    if (broken.length === 0)
      context.warn('links', `this does nothing, as nothing has taken ${namesOf(links)} down.`);
    context.undoAfter(event.forMs, reconnect(context, ends));
    return describe(broken.length > 0 ? broken : links, 'link', 'up', event.forMs);
  },
});
