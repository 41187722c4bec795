import { object } from '../schema/fields/composites.js';
import type { AnyFields, Field, ValuesOf } from '../schema/fields/field.js';
import { choice, integer } from '../schema/fields/scalars.js';
import type { ExplicitTopology, Position, RawRouter } from '../format/explicit-topology.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { Problem } from '../schema/problems.js';
import type { Random } from '../model/random.js';

export interface Generator {
  name: string;
  field: Field<(random: Random) => ExplicitTopology>;
}

export function defineGenerator<F extends AnyFields>(definition: {
  name: string;
  help: string;
  fields: F;
  generate(settings: ValuesOf<F>, random: Random): ExplicitTopology;
}): Generator {
  const { name, help, fields, generate } = definition;
  const field = object({ generate: choice([name]), ...fields })
    .help(help)
    .map((settings) => (random: Random) => generate(settings as ValuesOf<F>, random));
  return { name, field };
}

/** Two routers, each by its index from 0. */
export type Pair = [number, number];

export const nameAt = (index: number): string => `r${index + 1}`;

export const routerCount = (least: number): Field<number> =>
  integer(least, LIMITS.routers).help('How many routers.');

export const parallel = integer(1, 100).or(1).help('Parallel links in place of each one.');

export const refusal = (key: string | null, message: string): Problem =>
  new Problem(key === null ? ['topology'] : ['topology', key], message);

/** Refuses a size over the limits. Call it before building anything of that size. */
export function checkSize(size: { routers: number; links: number }): void {
  for (const key of ['routers', 'links'] as const) {
    if (size[key] <= LIMITS[key]) continue;
    throw refusal(
      null,
      `this makes ${formatCount(size[key])} ${key}, and the limit is ${formatCount(LIMITS[key])}.`,
    );
  }
}

const rounded = (value: number): number => Math.round(value * 1e4) / 1e4 || 0;

export function routersAt(positions: readonly (Position | null)[]): RawRouter[] {
  return positions.map((position, index) => ({
    name: nameAt(index),
    ...(position && { position: { x: rounded(position.x), y: rounded(position.y) } }),
  }));
}

export function graphOf(
  positions: readonly (Position | null)[],
  pairs: readonly Pair[],
  copies = 1,
): ExplicitTopology {
  checkSize({ routers: positions.length, links: pairs.length * copies });
  const links = pairs.flatMap((pair) => Array.from({ length: copies }, () => pair.map(nameAt)));
  return { routers: routersAt(positions), links };
}

export const times = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));

/** Positions on a circle, clockwise from the top. */
export function circle(count: number, radius = 1): Position[] {
  return times(count, (index) => {
    const angle = (2 * Math.PI * index) / count;
    return { x: radius * Math.sin(angle), y: radius * Math.cos(angle) };
  });
}

/** Positions in a row that is centred, and one unit wide. */
export const row = (count: number, y: number): Position[] =>
  times(count, (index) => ({ x: (index + 0.5) / count - 0.5, y }));
