/** `redistributionLimit`: which of the externals that a router is offered get into OSPF. */

import type { RouterCommand } from './ospf/commands.js';
import type { ExternalRange, RouterConfig } from './ospf/config.js';
import { countPrefixes, slicePrefixes, withExternals, withoutPrefixes } from './prefix-ranges.js';

/** Routes that are in keep their places. Any room goes to the others, shortest prefix and lowest address first. */
export function admit(
  offered: ExternalRange[],
  before: readonly ExternalRange[],
  limit: number,
): ExternalRange[] {
  const waiting = withoutPrefixes(offered, before);
  return withExternals([], slicePrefixes([...withoutPrefixes(offered, waiting), ...waiting], 0, limit));
}

export function admittedOf({ externals, admitted, settings }: RouterConfig): ExternalRange[] {
  const { redistributionLimit: limit } = settings;
  return limit === null ? externals : (admitted ?? admit(externals, [], limit));
}

/** What OSPF is told, in place of a command that took the configuration from `before` to `after`. */
export function limitedCommands(
  command: RouterCommand,
  before: RouterConfig,
  after: RouterConfig,
): RouterCommand[] {
  const [held, wanted] = [admittedOf(before), admittedOf(after)];
  const untouched = command.type === 'add-externals' ? withoutPrefixes(held, command.ranges) : held;
  return [
    { type: 'withdraw-externals', ranges: withoutPrefixes(held, wanted) },
    { type: 'add-externals', ranges: withoutPrefixes(wanted, untouched) },
    ...(command.type === 'reconfigure' ? [command] : []),
  ];
}

/** How many routes the limit keeps out `after`, that it did not `before`. */
export function countRefused(before: RouterConfig | null, after: RouterConfig): number {
  const refusedBy = (config: RouterConfig): ExternalRange[] =>
    withoutPrefixes(config.externals, admittedOf(config));
  return countPrefixes(withoutPrefixes(refusedBy(after), before ? refusedBy(before) : []));
}
