import { withoutDefaults } from '../schema/fields/composites.js';
import { CHANGEABLE_ROUTER_SETTINGS } from '../format/router-settings.js';
import { selection } from '../format/selection.js';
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
  plan(event, stage) {
    const { layer, words } = layerOf(stage, '"cpu": 0.01');
    const routers = stage.routers(event.routers);
    stage.undoAfter(
      event.forMs,
      change(
        stage,
        routers.map((target) => ({ target, layer })),
      ),
    );
    return describe(routers, 'router', `changed (${words})`, event.forMs);
  },
});
