import { object } from '../schema/fields/composites.js';
import type { AnyFields, Field, ValuesOf } from '../schema/fields/field.js';
import { duration, formatDuration } from '../schema/fields/quantities.js';
import { choice } from '../schema/fields/scalars.js';
import { counted } from '../schema/limits.js';
import { listed } from '../schema/wording.js';
import type { EventContext } from './event-context.js';

/** An event that has been read, and can be planned when its time comes. */
export interface ReadEvent {
  type: string;
  atMs: number;
  /** Emits the event's actions, and returns a description of one line. */
  plan(context: EventContext): string;
}

export interface EventType {
  type: string;
  field: Field<ReadEvent>;
}

export function defineEvent<F extends AnyFields>(definition: {
  type: string;
  help: string;
  fields: F;
  plan(event: ValuesOf<F>, context: EventContext): string;
}): EventType {
  const { type, help, fields, plan } = definition;
  const atMs = duration().or('0s').help('From first convergence.');
  const field = object({ atMs, type: choice([type]), ...fields })
    .help(help)
    .map((event) => ({
      type,
      atMs: event.atMs as number,
      plan: (context: EventContext) => plan(event as ValuesOf<F>, context),
    }));
  return { type, field };
}

export const forMs = duration(1).optional().help('Undo it after this long.');

/** Such as "3 links down for 20s: r1-r2, r4-r9 and r7-r8". */
export function describe(
  items: readonly { name: string }[],
  noun: string,
  what: string,
  lastingMs?: number,
): string {
  return `${counted(items.length, noun)} ${what}${lasting(lastingMs)}: ${namesOf(items)}`;
}

export const namesOf = (items: readonly { name: string }[]): string =>
  listed(
    items.map(({ name }) => name),
    5,
  );

export const lasting = (ms: number | undefined): string =>
  ms === undefined ? '' : ` for ${formatDuration(ms)}`;
