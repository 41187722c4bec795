/** The settings that only some versions of FRR honour. */

import type { RouterConfig } from '../../ospf/config.js';
import type { OspfSettings } from '../../ospf/settings.js';

interface VersionLimit {
  key: keyof OspfSettings;
  applies(settings: OspfSettings): boolean;
  honouredBy(major: number): boolean;
  message: string;
}

export const VERSION_LIMITS: VersionLimit[] = [
  {
    key: 'minLsArrivalMs',
    applies: ({ minLsArrivalMs }) => minLsArrivalMs > 5000,
    honouredBy: (major) => major < 10,
    message: 'from version 10, FRR cuts a "minLsArrival" above 5 s down to 5 s',
  },
  {
    key: 'authentication',
    applies: ({ authentication }) => authentication.type === 'hmac-sha256',
    honouredBy: (major) => major >= 10,
    message: '"hmac-sha256" needs FRR 10 or later',
  },
];

/** Why this version of FRR cannot run as configured, or null. */
export function whyVersionFails(version: string, config: RouterConfig): string | null {
  const all = [config, ...config.interfaces, ...config.virtualLinks].map(({ settings }) => settings);
  const limit = VERSION_LIMITS.find((each) => !each.honouredBy(parseInt(version)) && all.some(each.applies));
  return limit ? `${limit.message}, and this is FRR ${version}` : null;
}
