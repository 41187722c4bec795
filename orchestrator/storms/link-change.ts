import { withoutDefaults } from '../schema/fields/composites.js';
import type { AnyFields } from '../schema/fields/field.js';
import { filterKeys } from '../schema/raw.js';
import { label } from '../schema/fields/scalars.js';
import { LINK_SETTINGS } from '../format/link-settings.js';
import { selection } from '../format/selection.js';
import { change, layerOf } from './changes.js';
import { defineEvent, describe, forMs } from './event-type.js';

/** A link keeps its addresses through a run. */
const CHANGEABLE = filterKeys(LINK_SETTINGS, (key) => key !== 'unnumbered') as AnyFields;

export const linkChange = defineEvent({
  type: 'link-change',
  help: 'Links or LANs take new settings. Those that are not given stay as they are.',
  fields: {
    links: selection.help('The links and LANs that change.'),
    from: label().optional().help("Only this router's end."),
    forMs,
    ...withoutDefaults(CHANGEABLE),
  },
  plan(event, context) {
    const { layer, words } = layerOf(context, '"cost": 100');
    const { links, ends } = context.links(event.links, event.from);
    context.undoAfter(
      event.forMs,
      change(
        context,
        ends.map((target) => ({ target, layer })),
      ),
    );
    return describe(links, 'link', `changed (${words})`, event.forMs);
  },
});
