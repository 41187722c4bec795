/** The keys under `ospf` that choose one of several algorithms, each with settings of its own. */

import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import type { OspfSettings, Refresh } from '../../../router-image/ospf/settings.js';
import { conditional, either, object } from '../../schema/fields/composites.js';
import { Field } from '../../schema/fields/field.js';
import { duration, formatDuration } from '../../schema/fields/quantities.js';
import { choice, flag } from '../../schema/fields/scalars.js';
import type { RawObject } from '../../schema/raw.js';

const HOUR_MS = 3_600_000;
const USUAL = DEFAULT_SETTINGS.spfThrottle;

const time = (fallback: string, help: string, minMs = 0): Field<number> =>
  duration(minMs, HOUR_MS).or(fallback).help(help);

const rfc8405 = object({
  algorithm: choice(['rfc8405']).help('Selects the state machine of RFC 8405.'),
  initialMs: time('50ms', 'The delay when QUIET.'),
  shortMs: time('200ms', 'The delay in SHORT_WAIT.'),
  longMs: time('5s', 'The delay in LONG_WAIT.'),
  learnMs: time('500ms', 'From the first event to LONG_WAIT.'),
  holdDownMs: time('10s', 'From the last event to QUIET.'),
});

const exponential = object({
  algorithm: choice(['exponential']).or('exponential').help('Selects exponential hold-down.'),
  startMs: time(formatDuration(USUAL.startMs), 'The wait after a quiet period.'),
  incrementMs: time(
    formatDuration(USUAL.incrementMs),
    'The first hold time, which doubles each time that it delays something.',
  ),
  maxMs: time(
    formatDuration(USUAL.maxMs),
    'The longest hold time. Twice this without an event starts it over.',
  ),
}).map(({ startMs, incrementMs, maxMs }) => ({ startMs, incrementMs, maxMs }));

const isRfc8405 = {
  type: 'object',
  required: ['algorithm'],
  properties: { algorithm: { const: 'rfc8405' } },
};

const spfAlgorithms = conditional<OspfSettings['spfThrottle']>(
  [
    {
      name: 'exponential',
      when: { not: isRfc8405 },
      fits: (all) => all.algorithm !== 'rfc8405',
      field: exponential,
    },
    { name: 'rfc8405', when: isRfc8405, fits: (all) => all.algorithm === 'rfc8405', field: rfc8405 },
  ],
  {},
  'an object with "start", "increment" and "max"',
);

/** An object that may also be written as `true`, or as the value of its first key. */
function abbreviated<T>(field: Field<T>, key: string, names: string[], usual: string, off: string): Field<T> {
  const whole = (raw: unknown): RawObject =>
    typeof raw === 'object' ? (raw as RawObject) : { [key]: raw === true ? usual : raw || off };
  return new Field(
    either(flag, choice(names), field).schema,
    (raw) => field.read(whole(raw)),
    (raw) => field.fill(whole(raw)),
  ).or(off);
}

const STRATEGIES = ['per-lsa', 'sweep', 'group'] as const;

const refreshStrategies = object({
  strategy: choice(STRATEGIES).or('group').help('Each LSA on its own timer, all at once, or in groups.'),
  groupMs: time('240s', 'Between groups, give or take a tenth.', 1000),
}).map(({ strategy, groupMs }): Refresh => (strategy === 'group' ? { strategy, groupMs } : { strategy }));

export const spfThrottle = abbreviated(
  spfAlgorithms,
  'algorithm',
  ['exponential', 'rfc8405'],
  'exponential',
  'exponential',
);

export const refresh = abbreviated(
  refreshStrategies,
  'strategy',
  [...STRATEGIES],
  'group',
  DEFAULT_SETTINGS.refresh.strategy,
);
