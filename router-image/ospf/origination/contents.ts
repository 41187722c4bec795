import { maskOf } from '../address.js';
import type { Area, Store } from '../database/store.js';
import type { InterfaceView, LsaContents } from '../hooks.js';
import { encodeBody, encodeWords } from '../wire/lsa-body.js';
import {
  AREA_OPAQUE_LSA,
  ASBR_SUMMARY_LSA,
  EXTERNAL_LSA,
  LINK_OPAQUE_LSA,
  NETWORK_LSA,
  NSSA_LSA,
  OPTION,
  ROUTER_LSA,
  SUMMARY_LSA,
  isOpaque,
} from '../wire/lsa.js';
import type { Externals } from './externals.js';
import { routerBody } from './router-lsa.js';
import type { RouterLsaContext } from './router-lsa.js';
import { trafficEngineeringBody } from './traffic-engineering.js';
import type { TrafficEngineeringContext } from './traffic-engineering.js';

export interface ContentsContext extends RouterLsaContext, TrafficEngineeringContext {
  readonly externals: Pick<Externals, 'imported' | 'externalBody' | 'nssaBody' | 'isOwnDefault'>;
  readonly restart: { graceBody(iface: InterfaceView, id: number): Uint8Array | null };
}

/** §12.4.2. */
function networkBody(context: ContentsContext, area: Area, id: number): Uint8Array | null {
  const iface = context.interfaces.in(area).find(({ address, state }) => address === id && state === 'DR');
  const routers =
    iface?.neighbors.filter(({ advertised }) => advertised).map((neighbor) => neighbor.id) ?? [];
  if (!iface || routers.length === 0) return null;
  routers.sort((a, b) => a - b);
  return encodeBody({ kind: 'network', mask: iface.mask, routers: [context.routerId, ...routers] });
}

function bodyOf(context: ContentsContext, store: Store, type: number, id: number): Uint8Array | null {
  const { area, link } = store;
  for (const hook of isOpaque(type) ? context.hooks.opaqueBody : []) {
    const body = hook(store, id);
    if (body) return body;
  }
  if (link && type === LINK_OPAQUE_LSA) return context.restart.graceBody(link, id);
  if (!area) return type === EXTERNAL_LSA ? context.externals.externalBody(id) : null;
  if (!area.attached) return null;
  switch (type) {
    case ROUTER_LSA:
      return routerBody(context, area);
    case NETWORK_LSA:
      return networkBody(context, area, id);
    case SUMMARY_LSA: {
      const summary = area.summaries.byId(id);
      return summary ? encodeWords([maskOf(summary.length), summary.metric]) : null;
    }
    case ASBR_SUMMARY_LSA: {
      const metric = area.asbrSummaries.get(id);
      return metric === undefined ? null : encodeWords([0, metric]);
    }
    case NSSA_LSA:
      return context.externals.nssaBody(area, id);
    case AREA_OPAQUE_LSA:
      return trafficEngineeringBody(context, area, id);
    default:
      return null;
  }
}

function optionsOf({ roles, externals }: ContentsContext, { area }: Store, type: number, id: number): number {
  let options = !area || area.isNormal ? OPTION.external : 0;
  if (isOpaque(type)) options |= OPTION.opaque;
  // RFC 3101 §2.4: no translation is wanted of what this router itself announces in a type 5.
  if (type === NSSA_LSA && !roles.inNormalArea && !externals.isOwnDefault(id)) options |= OPTION.nssa;
  return options;
}

/** What one of the router's own LSAs should hold now; null if there should be none. */
export function contentsOf(
  context: ContentsContext,
  store: Store,
  type: number,
  id: number,
): LsaContents | null {
  const body = bodyOf(context, store, type, id);
  let contents: LsaContents | null = body && {
    options: optionsOf(context, store, type, id),
    body,
    doNotAge: false,
  };
  for (const revise of context.hooks.reviseLsa) contents = revise(store, type, id, contents);
  return contents;
}
