import type { Plan } from '../../model/plan.js';

/** A link has one tunnel for each pair of its hosts, so that every frame crosses the underlay once. */
export interface Tunnel {
  /** Its index among the run's tunnels. */
  id: number;
  link: number;
  /** The lower first. */
  hosts: readonly [number, number];
  /** The largest that any end of the link ever has. */
  mtu: number;
}

function largestMtus({ routers, links, actions }: Plan): number[] {
  const largest = routers.map(({ config }) => config.interfaces.map(({ mtu }) => mtu));
  for (const { action } of actions) {
    if (action.type !== 'start' && action.type !== 'command') continue;
    const change = action.type === 'start' ? action : action.command;
    if (!('config' in change)) continue;
    const mtus = largest[action.router];
    change.config.interfaces.forEach(({ mtu }, index) => (mtus[index] = Math.max(mtus[index], mtu)));
  }
  return links.map(({ ends }) => Math.max(...ends.map((end) => largest[end.router][end.interface])));
}

export function planTunnels(plan: Plan, hostOf: readonly number[]): Tunnel[] {
  const mtus = largestMtus(plan);
  const tunnels: Tunnel[] = [];
  plan.links.forEach(({ ends }, link) => {
    const hosts = [...new Set(ends.map(({ router }) => hostOf[router]))].sort((a, b) => a - b);
    hosts.forEach((first, index) => {
      for (const second of hosts.slice(index + 1))
        tunnels.push({ id: tunnels.length, link, hosts: [first, second], mtu: mtus[link] });
    });
  });
  return tunnels;
}
