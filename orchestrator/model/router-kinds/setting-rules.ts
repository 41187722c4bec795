/** Rules for the values that a peer takes for the keys under `ospf`. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { isPlainKey } from '../../../router-image/peers/keys.js';

/** What the peer takes, to finish the sentence "it takes ...", or false if the value is one of those. */
export type SettingRule = (settings: OspfSettings) => string | false;
export type SettingRules = Partial<Record<keyof OspfSettings, SettingRule>>;

export const anyValue: SettingRule = () => false;

export const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

export const wholeSeconds = (ms: number, least: number, most: number): string | false =>
  !isWhole(ms / 1000, least, most) && `whole seconds from ${least} to ${most}`;

export const wholeMilliseconds = (ms: number, most: number): string | false =>
  !isWhole(ms, 0, most) && `whole milliseconds up to ${most / 1000} s`;

export const plainKeyOnly: SettingRule = ({ authentication }) =>
  'key' in authentication &&
  !isPlainKey(authentication.key) &&
  'keys of printable ASCII without spaces, quotes, "\\", "?" or "|"';

export const COMMON_RULES = {
  deadIntervalMs: ({ deadIntervalMs }) => wholeSeconds(deadIntervalMs, 1, 65_535),
  transmitDelayMs: ({ transmitDelayMs }) => wholeSeconds(transmitDelayMs, 1, 1800),
  gracefulRestart: ({ gracefulRestart }) =>
    gracefulRestart !== null &&
    !isWhole(gracefulRestart.periodMs / 1000, 1, 1800) &&
    'a period of whole seconds up to 1800',
  bfd: ({ bfd }) =>
    bfd !== null &&
    !(isWhole(bfd.intervalMs, 10, 60_000) && bfd.multiplier >= 2) &&
    'an "interval" of whole milliseconds from 10, and a "multiplier" from 2',
} satisfies SettingRules;

/** For `KnownFaults.setting`. */
export const cautionsOfBfd = (title: string, name: string, { bfd }: OspfSettings): string[] =>
  name === 'bfd' && bfd?.offloaded
    ? [`${title} has no line card. Its BFD runs beside its OSPF, but within the same "cpu" limit.`]
    : [];
