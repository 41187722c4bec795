import type { AreaConfig } from '../../router-image/ospf/config.js';
import { areaId, prefix } from '../schema/fields/addresses.js';
import { either, list, object } from '../schema/fields/composites.js';
import type { Field } from '../schema/fields/field.js';
import { choice, flag, integer } from '../schema/fields/scalars.js';

const range = either(
  prefix.map((whole) => ({ ...whole, advertise: true })),
  object({
    prefix: prefix.help('Summarises all prefixes of the area that lie inside it.'),
    advertise: flag.or(true).help('False hides them from other areas.'),
  }).map(({ prefix: whole, advertise }) => ({ ...whole, advertise })),
);

export const AREA_TYPES = ['normal', 'stub', 'totally-stubby', 'nssa', 'totally-nssa'] as const;

export const area: Field<AreaConfig> = object({
  id: areaId.help('The area.'),
  type: choice(AREA_TYPES)
    .or('normal')
    .help(
      'Stub areas take no externals and NSSAs only their own; the "totally" kinds take no summaries either.',
    ),
  defaultCost: integer(0, 0xfffffe).or(1).help('The cost of the default route into a stub area or an NSSA.'),
  ranges: list(range, 0, 10_000).or([]).help('What its ABRs advertise in place of its prefixes.'),
});
