import { withoutDefaults } from '../schema/fields/composites.js';
import { CHANGEABLE_ROUTER_SETTINGS } from '../format/router-settings.js';
import { selection } from '../format/selection.js';
import { checkOwnAreas } from '../layout/misconfigurations.js';
import type { RawObject } from '../schema/raw.js';
import { change, layerOf } from './changes.js';
import { defineEvent, describe, forMs } from './event-type.js';

export const routerChange = defineEvent({
  type: 'router-change',
  help: 'Routers take new settings: any but "kind" and "memory". Those that are not given stay as they are.',
  fields: {
    routers: selection.help('The routers that change.'),
    forMs,
    ...withoutDefaults(CHANGEABLE_ROUTER_SETTINGS),
  },
  plan(event, context) {
    const { layer, words } = layerOf(context, '"cpu": 0.01');
    const routers = context.routers(event.routers);
    const areas = (context.resolved.areas ?? []) as RawObject[];
    for (const router of routers)
      checkOwnAreas(context.state.layout, router, areas, [...context.path, 'areas'], context.problems);
    context.undoAfter(
      event.forMs,
      change(
        context,
        routers.map((target) => ({ target, layer })),
      ),
    );
    return describe(routers, 'router', `changed (${words})`, event.forMs);
  },
});
