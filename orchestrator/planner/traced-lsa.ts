/** `--trace-lsa TYPE:ROUTER[:ID]`. */

import { parseAddress, parsePrefix } from '../../router-image/ospf/address.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import * as lsa from '../../router-image/ospf/wire/lsa.js';
import type { LsaKey } from '../../router-image/ospf/wire/packet.js';
import { InputError } from '../errors.js';
import type { Action, Plan } from '../model/plan.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';

const TYPES = new Map([
  ['router', lsa.ROUTER_LSA],
  ['network', lsa.NETWORK_LSA],
  ['summary', lsa.SUMMARY_LSA],
  ['asbr-summary', lsa.ASBR_SUMMARY_LSA],
  ['external', lsa.EXTERNAL_LSA],
  ['nssa', lsa.NSSA_LSA],
  ['opaque', lsa.AREA_OPAQUE_LSA],
]);

/** The first external that an event gives to the router or takes from it, or else the first that it starts with. */
function firstExternal({ actions, routers }: Plan, router: number): number | undefined {
  for (const { action } of actions) {
    if (action.type === 'command' && action.router === router && 'ranges' in action.command)
      return action.command.ranges.at(0)?.address;
  }
  return routers[router].config.externals.at(0)?.address;
}

function keyOf(plan: Plan, text: string): LsaKey {
  const refuse = (why: string): never => {
    throw new InputError(`--trace-lsa ${quoted(text)}: ${why}`);
  };
  const [, typeName, rest] =
    /^([^:]*):(.+)$/s.exec(text) ??
    refuse('it takes TYPE:ROUTER or TYPE:ROUTER:ID, such as router:r1 or external:r1.');
  const type =
    TYPES.get(typeName) ?? refuse(`the type is one of ${listed([...TYPES.keys()], Infinity, 'or')}.`);
  const names = plan.routers.map(({ name }) => name);
  const [, name = rest, idText] = (!names.includes(rest) && /^(.+):([^:]*)$/s.exec(rest)) || [];
  const router = names.indexOf(name);
  if (router < 0) refuse(`no router is named ${quoted(name)}.${didYouMean(name, names)}`);
  const advertisingRouter = plan.routers[router].config.routerId;
  if (idText !== undefined) {
    const id = parseAddress(idText) ?? parsePrefix(idText)?.address;
    return { type, advertisingRouter, id: id ?? refuse(`${quoted(idText)} is no address or prefix.`) };
  }
  if (type === lsa.ROUTER_LSA) return { type, advertisingRouter, id: advertisingRouter };
  if (type !== lsa.EXTERNAL_LSA && type !== lsa.NSSA_LSA)
    refuse(`add its link-state ID, as in ${typeName}:ROUTER:10.0.0.1.`);
  return {
    type,
    advertisingRouter,
    id: firstExternal(plan, router) ?? refuse(`${quoted(name)} has no externals.`),
  };
}

/** The same plan, in which every router reports what it does with that LSA. */
export function withTracedLsa(plan: Plan, text: string): Plan {
  const traced = keyOf(plan, text);
  const tracing = <Holder extends { config: RouterConfig }>(holder: Holder): Holder => ({
    ...holder,
    config: { ...holder.config, traced },
  });
  const inAction = (action: Action): Action => {
    if (action.type === 'start') return tracing(action);
    if (action.type !== 'command' || action.command.type !== 'reconfigure') return action;
    return { ...action, command: tracing(action.command) };
  };
  return {
    ...plan,
    routers: plan.routers.map(tracing),
    actions: plan.actions.map((timed) => ({ ...timed, action: inAction(timed.action) })),
  };
}
