import { areaId } from '../schema/fields/addresses.js';
import { dictionary, either, nullable, object, withoutDefaults } from '../schema/fields/composites.js';
import { EXPECTED, keyOf, type AnyFields, type ValuesOf } from '../schema/fields/field.js';
import { bitsPerSecond, duration, probability } from '../schema/fields/quantities.js';
import { choice, flag, integer } from '../schema/fields/scalars.js';
import { ospfLayer } from './ospf/format.js';

const MINUTE_MS = 60_000;

/** Each of these settings belongs to one end of a link. An impairment acts on what that end sends. */
export const LINK_SETTINGS = {
  cost: integer(1, 0xffff).or(10).help('The OSPF cost of sending on it.'),
  area: areaId.or(0).help('The area that it is in.'),
  mtu: integer(576, 65_000).or(1500).help('The largest IP packet, in bytes.'),
  priority: integer(0, 255).or(1).help('The priority in the DR election; 0 is never elected.'),
  networkType: choice(['point-to-point', 'broadcast', 'point-to-multipoint'])
    .optional()
    .help('Point-to-point on a link and broadcast on a LAN, unless it is set.'),
  unnumbered: flag
    .optional()
    .help("The link has no subnet, and each end borrows its router's loopback address."),
  delayMs: duration(0, MINUTE_MS).or('0s').help('One way.'),
  jitterMs: duration(0, MINUTE_MS)
    .or('0s')
    .help('The delay varies evenly by this much either way, but is never below zero.'),
  loss: probability.or('0%').help('Packets that vanish.'),
  duplicate: probability.or('0%').help('Packets that arrive twice.'),
  reorder: probability
    .or('0%')
    .help('Packets that skip the delay, and so overtake others. They still queue for the `rate`.'),
  corrupt: probability.or('0%').help('Packets in which one bit is flipped.'),
  rate: nullable(bitsPerSecond).help('The speed of the line; null for no limit.'),
  ospf: ospfLayer.help("Timers and switches for the interface. They win over the router's."),
};

export type LinkSettings = ValuesOf<typeof LINK_SETTINGS>;

export const linkSettings = object(LINK_SETTINGS);

export const LINK_KEYS = new Set(Object.keys(LINK_SETTINGS).map(keyOf));

/** On a link or LAN of the topology, each setting but `ospf` may also be given by router. */
export const LINK_SETTINGS_BY_END: AnyFields = Object.fromEntries(
  Object.entries(withoutDefaults(LINK_SETTINGS)).map(([name, field]) => {
    if (name === 'ospf') return [name, field];
    const both = either(field, dictionary(field, 'such values by router name'))
      .expecting(`${field.schema[EXPECTED]}; or an object of such values by router name`)
      .named(`${keyOf(name)}ByEnd`);
    return [name, both.optional().help(field.schema.description ?? '')];
  }),
);
