/** The form of topology that lists everything. Generators and importers produce it too. */

import { address, areaId, prefix } from '../schema/fields/addresses.js';
import { either, list, object, unread, withoutDefaults } from '../schema/fields/composites.js';
import { label, number } from '../schema/fields/scalars.js';
import { LIMITS } from '../schema/limits.js';
import { area } from './area.js';
import { ospfLayer } from './ospf/format.js';
import type { RawObject } from '../schema/raw.js';
import { LINK_SETTINGS, LINK_SETTINGS_BY_END } from './link-settings.js';
import { ROUTER_SETTINGS } from './router-settings.js';
import { linkName } from './selection.js';

export interface Position {
  x: number;
  y: number;
}

export type RawRouter = RawObject & { name: string; position?: Position };
export type RawEnd = string | (RawObject & { router: string });
export type RawLink = RawObject & { name?: string; subnet?: string; ends: RawEnd[] };
export type RawLan = RawObject & { name?: string; subnet?: string; routers: RawEnd[] };

export interface ExplicitTopology {
  routers: (string | RawRouter)[];
  links?: (RawEnd[] | RawLink)[];
  lans?: RawLan[];
  areas?: RawObject[];
  virtualLinks?: RawObject[];
}

const coordinate = number(-1e12, 1e12).expecting('a number');

const router = object({
  name: label().help('Any text.'),
  position: object({ x: coordinate.help('Rightward.'), y: coordinate.help('Upward.') })
    .optional()
    .help('Where reports draw it.'),
  ...withoutDefaults(ROUTER_SETTINGS),
});

const end = either(
  label(),
  object({
    router: label().help('The router at this end.'),
    address: address
      .optional()
      .help('Its address in the `subnet`. The lowest that is free, unless it is set.'),
    ...withoutDefaults(LINK_SETTINGS),
  }),
)
  .expecting('the name of a router, in quotes; or an object with "router" and settings for that end')
  .named('end');

const ends = list(end, 2, 2).expecting('a list of two routers, such as ["a", "b"]');
const subnet = prefix.optional().help('The addresses of its ends. Allotted unless it is set.');

const link = object({
  name: linkName.optional().help('"a-b" after its ends unless it is set; a parallel one is "a-b#2".'),
  ends: ends.help('Its two routers: each a name, or an object with "router" and settings for that end.'),
  subnet,
  ...LINK_SETTINGS_BY_END,
});

const lan = object({
  name: linkName.optional().help('"lan1", "lan2" and so on unless it is set.'),
  routers: list(end, 1, LIMITS.routerLsaLinks).help('The routers on it, written as the ends of a link are.'),
  subnet,
  ...LINK_SETTINGS_BY_END,
});

export const virtualLink = object({
  ends: list(label(), 2, 2).expecting('a list of two routers, such as ["a", "b"]').help('Two ABRs.'),
  area: areaId.help('The transit area, which both have a link in.'),
  ospf: ospfLayer.help("Timers and authentication. They win over the routers'."),
});

export const AREA_FIELDS = {
  areas: unread<RawObject[]>(list(area, 0, LIMITS.areas).named('areas'))
    .optional()
    .help('Types and ranges. An area that is not listed is normal.'),
  virtualLinks: unread<RawObject[]>(list(virtualLink, 0, LIMITS.areas).named('virtualLinks'))
    .optional()
    .help('Backbone links through another area.'),
};

export const explicitTopology = unread<ExplicitTopology>(
  object({
    routers: list(either(label(), router), 1, LIMITS.routers).help(
      'Each a name, or an object with settings.',
    ),
    links: list(either(ends, link), 0, LIMITS.links)
      .optional()
      .help('Point-to-point links: each a pair of routers, or an object with settings.'),
    lans: list(lan, 0, LIMITS.links).optional().help('Shared segments.'),
    ...AREA_FIELDS,
  }).help('Every router and link, listed.'),
);
