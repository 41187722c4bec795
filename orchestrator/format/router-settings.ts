import { address, areaId, prefixList } from '../schema/fields/addresses.js';
import { either, list, nullable, object, unread } from '../schema/fields/composites.js';
import type { ValuesOf } from '../schema/fields/field.js';
import { bytes } from '../schema/fields/quantities.js';
import { choice, flag, integer, number, text } from '../schema/fields/scalars.js';
import { LIMITS } from '../schema/limits.js';
import type { RawObject } from '../schema/raw.js';
import { area } from './area.js';
import { PROFILES, type ProfileName } from './ospf/profiles.js';
import { ospfLayer } from './ospf/format.js';
import { processing } from './processing.js';
import { isUnicast } from '../model/addresses.js';
import { ROUTER_KIND_NAMES } from '../model/router-kinds/index.js';

export const EXTERNAL_ATTRIBUTES = {
  metric: integer(0, 0xfffffe).or(20).help('The cost beyond the ASBR.'),
  metricType: choice([1, 2]).or(2).help('Type 1 adds the cost of reaching the ASBR; type 2 does not.'),
  forwardingAddress: address.or('0.0.0.0').help('Where traffic should go, if not to the ASBR itself.'),
  tag: integer(0, 0xffffffff).or(0).help('Carried along, and not used by OSPF.'),
};

/** Any 32 bits will do (RFC 2328 §1.2), but on the wire 0.0.0.0 stands for no router. */
export const routerId = address
  .with({ check: (raw) => typeof raw !== 'string' || Boolean(address.read(raw)) })
  .expecting('an ID such as "10.255.0.3", other than "0.0.0.0"');

const loopback = address
  .with({ check: (raw) => typeof raw !== 'string' || isUnicast(address.read(raw)) })
  .expecting('a unicast address such as "10.255.0.3", outside 0.0.0.0/8 and 127.0.0.0/8');

const stubList = prefixList({
  cost: integer(0, 0xffff).or(0).help('The cost from the router to the prefix.'),
  area: areaId.optional().help("The router's own area unless it is set."),
});

/** What `router-change` can alter. */
export const CHANGEABLE_ROUTER_SETTINGS = {
  routerId: routerId.optional().help('The Nth router has 10.255.0.N unless it is set.'),
  loopback: loopback
    .optional()
    .help(
      'Its own address, advertised as a /32. Unless it is set, its ID, or an allotted one if that is no unicast address.',
    ),
  loopbackCost: integer(0, 0xffff).or(0).help('The cost from the router to its loopback.'),
  area: areaId
    .optional()
    .help('The area of its loopback and its prefixes. The lowest that it has a link in, unless it is set.'),
  areas: unread<RawObject[]>(list(area, 0, LIMITS.areas).named('areas'))
    .optional()
    .help("Types, ranges and default costs for this router alone. They are laid over the scenario's."),
  drained: flag.optional().help('It advertises the highest cost on its links, as after a `drain` event.'),
  cpu: nullable(number(0.001, 64)).help(
    'Its share of one core, from first convergence on; null for no limit.',
  ),
  processing: processing.help('The modelled time that its work takes, from first convergence on.'),
  profile: choice(Object.keys(PROFILES) as ProfileName[])
    .or('rfc2328')
    .help('A named set of mechanisms. Keys under "ospf" win over it.'),
  ospf: ospfLayer.help('Timers and switches, for the router and all its interfaces.'),
  prefixes: either(integer(0, LIMITS.routerLsaLinks), stubList)
    .named('prefixes')
    .or(0)
    .help('Stub networks in its router-LSA: a list, or a count of /32s from 10.128.0.0/10.'),
  externals: either(integer(0, LIMITS.routes), prefixList(EXTERNAL_ATTRIBUTES))
    .named('externals')
    .or(0)
    .help('External routes that it has from the start: a list, or a count of /32s from 100.64.0.0/10.'),
};

const imageName = text(500)
  .with({ pattern: '^[A-Za-z0-9][\\w.:@-]*(/[A-Za-z0-9][\\w.:@-]*)*$' })
  .expecting('the name or ID of an image, such as "my-frr:dev"');

export const ROUTER_SETTINGS = {
  kind: choice(ROUTER_KIND_NAMES).or('stormlab').help('Our own router, or a real daemon.'),
  image: nullable(imageName).help(
    'For FRR and BIRD: a container image that holds the daemon. It needs --trust.',
  ),
  config: nullable(text(4096)).help(
    "For FRR and BIRD: a file of further lines in the daemon's own language. It needs --trust.",
  ),
  memory: nullable(bytes).help('A limit on its memory; null for none.'),
  ...CHANGEABLE_ROUTER_SETTINGS,
};

export type RouterSettings = ValuesOf<typeof ROUTER_SETTINGS>;

export const routerSettings = object(ROUTER_SETTINGS);
