import { object, withoutDefaults } from '../schema/fields/composites.js';
import { label } from '../schema/fields/scalars.js';
import { LINK_SETTINGS } from './link-settings.js';
import { ROUTER_SETTINGS } from './router-settings.js';
import { selection } from './selection.js';

export const overrideOfRouters = object({
  routers: selection.help('The routers that it is for.'),
  ...withoutDefaults(ROUTER_SETTINGS),
}).help('Settings for some routers.');

export const overrideOfLinks = object({
  links: selection.help('The links and LANs that it is for.'),
  from: label().optional().help("Only this router's end."),
  ...withoutDefaults(LINK_SETTINGS),
}).help('Settings for some links and LANs.');
