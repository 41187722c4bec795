/** A change of a setting, and the `--set` flags that make it. */

import { childOf, isRawObject } from '../../../schema/raw.js';
import type { RawObject } from '../../../schema/raw.js';
import { without } from '../editable.js';
import type { Editable } from '../editable.js';
import type { Setting } from './settings.js';

export interface Change {
  setting: Setting;
  /** Indexes the setting's values. */
  step: number;
  /** The routers, or for a setting of links the links. Without it, all. */
  only?: string[];
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

const hasKey = (holder: unknown, key: string): boolean =>
  isRawObject(holder) && childOf(holder.ospf, key) !== undefined;

/** Where the scenarios set a key, which decides what it takes to win over them. */
function placesOf(
  scenarios: readonly Editable[],
  key: string,
): Record<'defaults' | 'routers' | 'links', boolean> {
  const some = (holdersOf: (scenario: Editable) => unknown[]): boolean =>
    scenarios.some((scenario) => holdersOf(scenario).some((holder) => hasKey(holder, key)));
  return {
    defaults: some(({ defaults }) => [childOf(defaults, 'router')]),
    routers: some(({ topology }) => topology.routers),
    links: some(({ defaults, topology: { links, lans } }) => [
      childOf(defaults, 'link'),
      ...links.flatMap((link) => [link, ...link.ends]),
      ...lans.flatMap((lan) => [lan, ...lan.routers]),
    ]),
  };
}

/** A dead interval that nothing sets follows the Hello interval by itself. */
export function keysOf({ setting, step }: Change, scenarios: readonly Editable[]): RawObject {
  const keys = setting.values[step];
  const follows =
    'helloInterval' in keys && !Object.values(placesOf(scenarios, 'deadInterval')).includes(true);
  return follows ? without(keys, 'deadInterval') : keys;
}

export function setsOf(changes: readonly Change[], scenarios: readonly Editable[]): string[] {
  return changes.flatMap((change) => {
    const ospf = keysOf(change, scenarios);
    const override = (of: string, selection: unknown): string =>
      `overrides.+=${JSON.stringify({ [of]: selection, ospf })}`;
    if (change.only) return override(change.setting.ofLinks ? 'links' : 'routers', change.only);
    const places = Object.keys(ospf).map((key) => placesOf(scenarios, key));
    if (places.some(({ links }) => links)) return override('links', 'all');
    if (places.some(({ routers }) => routers)) return override('routers', 'all');
    return Object.entries(ospf).map(([key, value]) => `defaults.router.ospf.${key}=${textOf(value)}`);
  });
}

/** Such as `packetPriority=hello on 2 routers`. */
export function labelOf(changes: readonly Change[]): string {
  const one = ({ setting, step, only }: Change): string =>
    `${setting.key}=${textOf(setting.values[step][setting.key])}` +
    (only
      ? ` on ${only.length > 3 ? `${only.length} ${setting.ofLinks ? 'links' : 'routers'}` : only.join(', ')}`
      : '');
  return changes.map(one).join(' and ') || 'no change';
}

/** They could not both hold. */
export const clash = (a: Setting, b: Setting): boolean =>
  Object.keys(a.values[0]).some((key) => key in b.values[0]);
