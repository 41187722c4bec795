import {
  addressAt,
  formatPrefix,
  networkOf,
  parseAddress,
  parsePrefix,
} from '../../../router-image/ospf/address.js';
import type { Prefix, PrefixRange } from '../../../router-image/ospf/address.js';
import { LIMITS } from '../limits.js';
import { childOf } from '../raw.js';
import { either, list, object } from './composites.js';
import type { AnyFields, Field, ValuesOf } from './field.js';
import { integer, parsed } from './scalars.js';

const QUAD = '\\d{1,3}(\\.\\d{1,3}){3}';

export const address = parsed(`^${QUAD}$`, 'an address such as "10.255.0.3"', parseAddress);

export const areaId = either(integer(0, 0xffffffff), address).expecting(
  'an area, as a number such as 1 or dotted as "0.0.0.1"',
);

function hostBitsIn(raw: unknown): string | null {
  const found = typeof raw === 'string' ? parsePrefix(raw) : null;
  if (!found || networkOf(found.address, found.length) === found.address) return null;
  const network = formatPrefix({ ...found, address: networkOf(found.address, found.length) });
  return `"${formatPrefix(found)}" has bits set beyond its length. Write "${network}".`;
}

export const prefix: Field<Prefix> = parsed(
  `^${QUAD}/\\d{1,2}$`,
  'a prefix such as "192.0.2.0/24"',
  parsePrefix,
).with({
  check: (raw) => typeof raw !== 'string' || (hostBitsIn(raw) ?? parsePrefix(raw) !== null),
});

function staysInAddressSpace(raw: unknown): true | string {
  const [text, count] = [childOf(raw, 'prefix'), childOf(raw, 'count')];
  const first = typeof text === 'string' ? parsePrefix(text) : null;
  if (!first || typeof count !== 'number' || addressAt({ ...first, count }, count) <= 2 ** 32) return true;
  return `${count} prefixes from ${formatPrefix(first)} would run past 255.255.255.255. Lower "count".`;
}

/** A list whose entries are each a prefix, or an object with a run of prefixes and their attributes. */
export function prefixList<F extends AnyFields>(attributes: F): Field<(PrefixRange & ValuesOf<F>)[]> {
  const own = object(attributes);
  const run = object({
    prefix: prefix.help('The prefix, or the first of a run.'),
    count: integer(1, LIMITS.routes)
      .or(1)
      .help('How many prefixes of that length, each following the one before.'),
    ...attributes,
  })
    .with({ check: staysInAddressSpace })
    .map(
      ({ prefix: first, ...rest }) =>
        ({ ...(first as Prefix), ...rest }) as unknown as PrefixRange & ValuesOf<F>,
    );
  const single = prefix.map((first) => ({ ...first, count: 1, ...own.read({}) }));
  return list(either(single, run), 0, 100_000)
    .shared()
    .expecting('a list of prefixes such as ["192.0.2.0/24"]');
}
