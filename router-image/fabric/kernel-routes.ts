import { forEachRoute, RTPROT_STATIC } from '../linux/routes.js';
import type { KernelRoutes } from './api.js';
import type { End } from './layout.js';

/** What routing daemons have put into the table of the namespace that the caller is in. */
export function readKernelRoutes(ends: End[]): KernelRoutes {
  const interfaceOf = new Map(ends.map((end) => [end.device, end.interface]));
  const known = new Map<string, number>();
  const routes: KernelRoutes = { rows: [], nextHops: [] };
  forEachRoute(({ address, length, protocol, gateways }) => {
    if (protocol <= RTPROT_STATIC) return;
    const key = gateways.map((gateway) => `${gateway.device} ${gateway.address}`).join();
    let index = known.get(key);
    if (index === undefined) {
      const hops = gateways.map((hop) => ({
        interface: interfaceOf.get(hop.device) ?? -1,
        address: hop.address,
      }));
      index =
        routes.nextHops.push(hops.sort((a, b) => a.interface - b.interface || a.address - b.address)) - 1;
      known.set(key, index);
    }
    routes.rows.push(address, length, index);
  });
  return routes;
}
