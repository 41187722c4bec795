import { flag, label } from '../schema/fields/scalars.js';
import { selection } from '../format/selection.js';
import { defineEvent, describe, forMs } from './event-type.js';
import { cut, linksThatAreUp } from './outages.js';

export const linkDown = defineEvent({
  type: 'link-down',
  help: 'Links or LANs fail.',
  fields: {
    links: selection.help('The links and LANs that fail.'),
    silent: flag.optional().help('Carrier stays and packets just vanish. False unless "from" is given.'),
    from: label()
      .optional()
      .help('Only what this router sends vanishes. With "silent": false, its port loses carrier.'),
    forMs,
  },
  plan(event, context) {
    const silent = event.silent ?? event.from !== undefined;
    const { links, ends } = context.links(event.links, event.from, linksThatAreUp(context));
    context.resolved.silent = silent;
    context.undoAfter(event.forMs, cut(context, ends, silent));
    const what = `${silent ? 'silently ' : ''}down${event.from === undefined ? '' : ` from ${event.from}`}`;
    return describe(links, 'link', what, event.forMs);
  },
});
