/** What `validate` says of a plug-in's keys and counters. */

import type { Definition, Settings } from '../../../router-image/mechanisms/define.js';
import { EXPECTED, keyOf } from '../../schema/fields/field.js';
import { bareField } from '../../format/ospf/mechanism-fields.js';
import type { PluginFile } from './load.js';

interface KeyDescription {
  /** Dotted, under `ospf`. */
  key: string;
  takes: string;
  default: unknown;
  help: string;
}

export interface PluginDescription {
  file: string;
  digest: string;
  keys: KeyDescription[];
  counters: Record<string, string>;
}

function keysOf(settings: Settings, parent: string): KeyDescription[] {
  return Object.entries(settings).flatMap(([name, setting]) => {
    const key = `${parent}.${keyOf(name)}`;
    if (setting.type === 'group') return keysOf(setting.settings, key);
    return {
      key,
      takes: bareField(setting).schema[EXPECTED] ?? '',
      default: setting.default,
      help: setting.help,
    };
  });
}

function describeMechanism({ key, help, settings, value, off }: Definition): KeyDescription[] {
  const usual =
    value && 'default' in value && value.default !== null ? ` (${JSON.stringify(value.default)})` : '';
  const more = value ? bareField(value).schema[EXPECTED] : settings && 'an object';
  const takes = more ? `true${usual}, false, or ${more}` : 'true or false';
  return [{ key, takes, default: off ?? false, help }, ...keysOf(settings ?? {}, key)];
}

export function describePlugin({ planned: { file, digest }, mechanisms }: PluginFile): PluginDescription {
  const counters = mechanisms.flatMap(({ key, counters: own = {} }) =>
    Object.entries(own).map(([name, help]) => [`${key}:${name}`, help] as const),
  );
  return {
    file,
    digest,
    keys: mechanisms.flatMap(describeMechanism),
    counters: Object.fromEntries(counters),
  };
}

export function formatPlugin({ file, digest, keys, counters }: PluginDescription): string {
  return [
    `  plug-in ${file} (${digest.slice(0, 12)}) adds under "ospf":`,
    ...keys.flatMap((each) => [
      `    ${each.key}: ${each.help}`,
      `      It takes ${each.takes}. Default: ${JSON.stringify(each.default)}.`,
    ]),
    ...Object.entries(counters).map(([name, help]) => `    counter ${name}: ${help}`),
    '',
  ].join('\n');
}
