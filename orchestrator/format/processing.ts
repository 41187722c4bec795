import { NO_COSTS, type CostModel } from '../../router-image/ospf/costs.js';
import { either, nullable, object } from '../schema/fields/composites.js';
import { Field, keyOf } from '../schema/fields/field.js';
import { duration, formatDuration, percentage, tidy } from '../schema/fields/quantities.js';
import { choice, flag, number } from '../schema/fields/scalars.js';

const PRESETS = {
  /** The router of the simulation behind RFC 4222, with T = 1 ms. */
  '2003': { ...NO_COSTS, packetMs: 1, lsaMs: 0.5, routerLsaLinkMs: 0.17, ackShare: 0.25, spfMs: 100 },
} satisfies Record<string, CostModel>;

export type Processing = CostModel & { cpuTime?: true };

const PER_PACKET = ['packetMs', 'lsaMs', 'routerLsaLinkMs'] as const;

const preset = choice(Object.keys(PRESETS) as (keyof typeof PRESETS)[]);
const cost = (help: string): Field<number | undefined> => duration(0, 60_000).optional().help(help);

const itemised = object({
  preset: preset.optional().help('Gives the costs that are not set here; without one they are 0.'),
  scale: number(0, 1000).or(1).help('Multiplies "packet", "lsa" and "routerLsaLink".'),
  cpuTime: flag
    .or(false)
    .help(
      'The costs are CPU time on a whole core, as `calibrate` writes them. A "cpu" share stretches them, and in sim they replace our own daemon\'s.',
    ),
  packetMs: cost('Each packet, sent or received.'),
  lsaMs: cost('Each LSA in an update, sent or received.'),
  routerLsaLinkMs: cost('Added for each link of a router-LSA that leads to a router or a transit network.'),
  ackShare: either(number(0, 1), percentage)
    .optional()
    .help('An LSA that is only acknowledged, described or requested costs this share of the above.'),
  spfMs: cost('Each SPF run.'),
  spfVertexMs: cost('Each vertex that an SPF run settles.'),
  installMs: cost('Each LSA put into the database.'),
  originateMs: cost('Each LSA that the router originates, refreshes or flushes.'),
  routeMs: cost('Each change to the routing table.'),
}).map(({ preset: name, scale, cpuTime, ...given }): Processing => {
  const costs: CostModel = { ...(name === undefined ? NO_COSTS : PRESETS[name]) };
  for (const item of Object.keys(costs) as (keyof CostModel)[]) costs[item] = given[item] ?? costs[item];
  for (const item of PER_PACKET) costs[item] = Number((costs[item] * scale).toFixed(9));
  return cpuTime ? { ...costs, cpuTime } : costs;
});

const model = nullable(
  either(
    preset.map((name): Processing => PRESETS[name]),
    itemised,
  ),
);

function rawCosts(costs: Processing | null): unknown {
  const entries = Object.entries(costs ?? {}) as [string, number | true][];
  return (
    costs &&
    Object.fromEntries(
      entries.map(([name, value]) => [
        keyOf(name),
        value === true ? value : name.endsWith('Ms') ? formatDuration(value) : tidy(value),
      ]),
    )
  );
}

export const processing = new Field(model.schema, model.read, (raw) => rawCosts(model.read(raw)))
  .expecting('a preset such as "2003", in quotes; an object of costs; or null')
  .named('processing')
  .or(null);
