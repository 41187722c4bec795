import type { RouterCommand } from './ospf/commands.js';
import type { RouterConfig } from './ospf/config.js';
import { withExternals, withoutPrefixes } from './prefix-ranges.js';
import { admit, admittedOf } from './redistribution.js';

function changedBy(config: RouterConfig, command: RouterCommand): RouterConfig {
  switch (command.type) {
    case 'add-externals':
      return { ...config, externals: withExternals(config.externals, command.ranges) };
    case 'withdraw-externals':
      return { ...config, externals: withoutPrefixes(config.externals, command.ranges) };
    case 'reconfigure':
      return { ...command.config, externals: config.externals };
    default:
      return config;
  }
}

/** A router's configuration once it has taken a command. It is the same object if the command changes none of it. */
export function configAfter(config: RouterConfig, command: RouterCommand): RouterConfig {
  const after = changedBy(config, command);
  const { redistributionLimit: limit } = after.settings;
  if (after === config || limit === null) return after;
  return { ...after, admitted: admit(after.externals, admittedOf(config), limit) };
}
