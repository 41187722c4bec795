/** Keeps the file and line of a scenario's first peer, for the error of a runtime that cannot run peers. */

import type { Layout } from '../layout.js';
import type { Plan } from '../../model/plan.js';
import { isPeer } from '../../model/router-kinds/index.js';
import type { Problems } from '../../schema/problems.js';

/** Kept beside the plan, which is plain data and the same wherever its scenario was written. */
const places = new WeakMap<Plan, string>();

export function rememberFirstPeer(plan: Plan, { routers }: Layout, problems: Problems): void {
  const peer = routers.find(({ settings }) => isPeer(settings.kind));
  if (peer) places.set(plan, problems.placeOf(peer.pathOf('kind')));
}

/** Such as `storm.json:4:21  defaults.router.kind: `, to go before a message; or nothing, for a plan's copy. */
export const placeOfFirstPeer = (plan: Plan): string => places.get(plan) ?? '';
