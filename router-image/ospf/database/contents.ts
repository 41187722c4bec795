import { maskOf } from '../address.js';
import { CHOKE_ID, chokeBody } from '../congestion/congestion-signal.js';
import type { Core } from '../core.js';
import { encodeBody, encodeWords } from '../wire/lsa-body.js';
import {
  AREA_OPAQUE_LSA,
  BOUNDARY_LSA,
  EXTERNAL_LSA,
  LINK_OPAQUE_LSA,
  LS_INFINITY,
  NETWORK_LSA,
  NSSA_LSA,
  OPTION,
  ROUTER_LSA,
  SUMMARY_LSA,
} from '../wire/lsa.js';
import { routerBody } from './router-lsa.js';
import type { Store } from './store.js';
import { trafficEngineeringBody } from './traffic-engineering.js';

export interface Contents {
  options: number;
  body: Uint8Array;
}

/** §12.4.2. */
function networkBody(core: Core, store: Store, id: number): Uint8Array | null {
  const iface = store.area?.interfaces.find(({ address, state }) => address === id && state === 'DR');
  const routers =
    iface?.neighbors.filter(({ advertised }) => advertised).map((neighbor) => neighbor.id) ?? [];
  if (!iface || routers.length === 0) return null;
  routers.sort((a, b) => a - b);
  return encodeBody({ kind: 'network', mask: iface.mask, routers: [core.routerId, ...routers] });
}

function bodyOf(core: Core, store: Store, type: number, id: number): Uint8Array | null {
  const { area, link } = store;
  if (link && type === LINK_OPAQUE_LSA)
    return id === CHOKE_ID ? chokeBody(core, link) : core.restart.graceBody(link, id);
  if (!area) return type === EXTERNAL_LSA ? core.externals.externalBody(id) : null;
  if (!area.attached) return null;
  switch (type) {
    case ROUTER_LSA:
      return routerBody(core, area);
    case NETWORK_LSA:
      return networkBody(core, store, id);
    case SUMMARY_LSA: {
      const summary = area.summaries.byId(id);
      return summary ? encodeWords([maskOf(summary.length), summary.metric]) : null;
    }
    case BOUNDARY_LSA: {
      const metric = area.boundarySummaries.get(id);
      return metric === undefined ? null : encodeWords([0, metric]);
    }
    case NSSA_LSA:
      return core.externals.nssaBody(area, id);
    case AREA_OPAQUE_LSA:
      return trafficEngineeringBody(core, area, id);
    default:
      return null;
  }
}

/** What one of the router's own LSAs should hold now; null if there should be none. */
export function contentsOf(core: Core, store: Store, type: number, id: number): Contents | null {
  const { area } = store;
  if (type === BOUNDARY_LSA && id === core.routerId && area && core.reduction.mustIndicate(area)) {
    return { options: OPTION.external, body: encodeWords([0, LS_INFINITY]) };
  }
  const body = bodyOf(core, store, type, id);
  if (!body) return null;
  let options = core.settings.floodReduction ? OPTION.demandCircuit : 0;
  if (!area || area.isNormal) options |= OPTION.external;
  if (type >= LINK_OPAQUE_LSA) options |= OPTION.opaque;
  // RFC 3101 §2.4: no translation is wanted of what this router itself announces in a type 5.
  if (type === NSSA_LSA && !core.roles.inNormalArea && !core.externals.isOwnDefault(id))
    options |= OPTION.nssa;
  return { options, body };
}
