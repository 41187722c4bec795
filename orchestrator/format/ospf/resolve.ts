/** From a profile and layers of `ospf` keys to the settings of one router or interface. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { keyOf } from '../../schema/fields/field.js';
import type { Problems } from '../../schema/problems.js';
import { filterKeys, merged, type Path, type RawObject } from '../../schema/raw.js';
import type { OspfFormat } from './format.js';
import { ROUTER_WIDE_KEYS } from './keys.js';
import type { Grouping } from './keys.js';
import { PROFILES, type ProfileName } from './profiles.js';

export interface OspfLayer {
  path: Path;
  keys: RawObject;
}

export interface ResolvedOspf {
  settings: OspfSettings;
  grouping: Grouping | null;
  /** Every key with its default filled in, as a scenario writes it. */
  filled: RawObject;
}

/** Lays `ospf` keys over others. Two authentication methods are never merged key by key. */
export function over(below: RawObject, above: RawObject): RawObject {
  const { authentication } = above;
  return authentication === undefined ? merged(below, above) : { ...merged(below, above), authentication };
}

/** Resolves and caches settings, so that routers and interfaces that are set alike share one object. */
export class OspfResolver {
  private readonly known = new Map<string, ResolvedOspf>();

  constructor(private readonly format: OspfFormat) {}

  /** Later layers win, and all of them over the profile. */
  resolve(profile: ProfileName, layers: readonly OspfLayer[], problems: Problems): ResolvedOspf {
    const byHand = layers.reduce<RawObject>((below, { keys }) => over(below, keys), {});
    const identity = profile + JSON.stringify(byHand);
    const known = this.known.get(identity);
    if (known) return known;
    const raw = over(PROFILES[profile].ospf, byHand);
    const { format } = this;
    const filled = format.field.fill({ ...format.impliedBy(raw), ...raw }) as RawObject;
    const resolved = { ...format.read(filled), filled };
    const added = filterKeys(byHand, (key) => !(key in PROFILES[profile].ospf));
    const faults = format.combinations.map((rule) => ({
      ...rule,
      text: rule.message(resolved.settings, added),
    }));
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
  for (const key of Object.keys(ROUTER_WIDE_KEYS)
    .map(keyOf)
    .filter((each) => each in keys)) {
    problems.warn([...path, key], `"${key}" belongs to a whole router, and does nothing on a link.`);
  }
}
