/** From a profile and layers of `ospf` keys to the settings of one router or interface. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { object, unread } from '../fields/composites.js';
import { keyOf } from '../fields/field.js';
import type { Problems } from '../problems.js';
import { filterKeys, merged, type Path, type Written } from '../written.js';
import { COMBINATIONS, impliedBy } from './combinations.js';
import { OSPF_KEYS, ROUTER_WIDE_KEYS } from './keys.js';
import { routerGroups } from './mechanisms.js';
import type { Grouping } from './router-groups.js';
import { PROFILES, type ProfileName } from './profiles.js';

const allKeys = object({ ...OSPF_KEYS, routerGroups }).expecting('an object of OSPF timers and switches');

export const ospfLayer = unread(allKeys.named('ospf')).optional();

export interface OspfLayer {
  path: Path;
  keys: Written;
}

export interface ResolvedOspf {
  settings: OspfSettings;
  grouping: Grouping | null;
  /** Every key, as a scenario spells it. */
  filled: Written;
}

/** Half of one method and half of another would be neither. */
export function over(below: Written, above: Written): Written {
  const { authentication } = above;
  return authentication === undefined ? merged(below, above) : { ...merged(below, above), authentication };
}

/** Routers and interfaces that are set alike share one object. */
export class OspfResolver {
  private readonly known = new Map<string, ResolvedOspf>();

  /** Later layers win, and all of them over the profile. */
  resolve(profile: ProfileName, layers: readonly OspfLayer[], problems: Problems): ResolvedOspf {
    const byHand = layers.reduce<Written>((below, { keys }) => over(below, keys), {});
    const identity = profile + JSON.stringify(byHand);
    const known = this.known.get(identity);
    if (known) return known;
    const written = over(PROFILES[profile].ospf, byHand);
    const filled = allKeys.fill({ ...impliedBy(written), ...written }) as Written;
    const { routerGroups: grouping, ...settings } = allKeys.read(filled);
    const resolved = { settings, grouping, filled };
    const added = filterKeys(byHand, (key) => !(key in PROFILES[profile].ospf));
    const faults = COMBINATIONS.map((rule) => ({ ...rule, text: rule.message(resolved.settings, added) }));
    for (const { key, severity, text } of faults) {
      const layer = layers.findLast(({ keys }) => key in keys) ?? layers.at(-1);
      if (text) problems[severity === 'error' ? 'error' : 'warn'](layer ? [...layer.path, key] : [], text);
    }
    if (!faults.some(({ text, severity }) => text && severity === 'error'))
      this.known.set(identity, resolved);
    return resolved;
  }
}

export function warnOfRouterWideKeys({ path, keys }: OspfLayer, problems: Problems): void {
  for (const key of ROUTER_WIDE_KEYS.map(keyOf).filter((each) => each in keys)) {
    problems.warn([...path, key], `"${key}" belongs to a whole router, and does nothing on a link.`);
  }
}
