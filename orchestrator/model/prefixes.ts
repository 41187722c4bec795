/** The prefixes that a plan gives its routers. */

import { networkOf, type PrefixRange } from '../../router-image/ospf/address.js';
import type { InterfaceConfig } from '../../router-image/ospf/config.js';
import { linkTypeOf } from '../../router-image/ospf/link-types.js';
import type { Plan } from './plan.js';

/** What a router advertises for an interface, if anything. */
export function ownPrefixOf(config: InterfaceConfig): PrefixRange | null {
  const { stub } = linkTypeOf(config);
  const length = stub === 'subnet' ? config.prefixLength : 32;
  return stub && { address: networkOf(config.address, length), length, count: 1 };
}

/** Every stub and external that an action gives a router, or leaves it with. */
export function laterPrefixes({ actions }: Pick<Plan, 'actions'>): PrefixRange[] {
  const ranges = actions.flatMap(({ action }): PrefixRange[] => {
    if (action.type === 'start') return [...action.config.stubs, ...action.config.externals];
    if (action.type !== 'command') return [];
    const { command } = action;
    if (command.type === 'reconfigure') return command.config.stubs;
    return command.type === 'add-externals' ? command.ranges : [];
  });
  return [...new Map(ranges.map((each) => [[each.address, each.length, each.count].join(), each])).values()];
}
