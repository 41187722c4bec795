import type { FabricChange, WiredLink, Wiring } from '../../../router-image/fabric/api.js';
import type { Tunnel } from './tunnel-plan.js';

/** Splits the calls to one fabric among the hosts' fabrics. Links keep their indexes; routers and ends do not. */
export class HostPartition {
  /** By router: its index among those of its host. */
  readonly localRouter: number[];
  /** By host: the indexes of its routers and its monitors among all. */
  readonly routersOf: number[][];
  readonly monitorsOf: number[][];
  private readonly tunnelsOf = new Map<number, Tunnel[]>();

  constructor(
    private readonly whole: Wiring,
    private readonly hostOf: readonly number[],
    hosts: number,
    tunnels: readonly Tunnel[],
  ) {
    this.routersOf = Array.from({ length: hosts }, () => []);
    this.localRouter = hostOf.map((host, router) => this.routersOf[host].push(router) - 1);
    this.monitorsOf = this.routersOf.map(() => []);
    whole.monitors.forEach(({ link }, index) => this.monitorsOf[this.hostOfEnd(link, 0)].push(index));
    for (const tunnel of tunnels)
      this.tunnelsOf.set(tunnel.link, [...(this.tunnelsOf.get(tunnel.link) ?? []), tunnel]);
  }

  wiring(host: number): Wiring {
    const { whole } = this;
    return {
      ...whole,
      routers: this.routersOf[host].map((router) => whole.routers[router]),
      links: whole.links.map((_, link) => this.link(link, host)),
      monitors: this.monitorsOf[host].map((index) => whole.monitors[index]),
    };
  }

  change(change: FabricChange): { host: number; change: FabricChange }[] {
    if ('router' in change)
      return [
        { host: this.hostOf[change.router], change: { ...change, router: this.localRouter[change.router] } },
      ];
    const { link } = change;
    if (change.type !== 'carrier')
      return [
        {
          host: this.hostOfEnd(link, change.end),
          change: { ...change, end: this.localEnd(link, change.end) },
        },
      ];
    return change.ends.map((end) => ({
      host: this.hostOfEnd(link, end),
      change: { ...change, ends: [this.localEnd(link, end)] },
    }));
  }

  private link(index: number, host: number): WiredLink {
    const link = this.whole.links[index];
    const endsOn = (each: number): WiredLink['ends'] =>
      link.ends.filter(({ router }) => this.hostOf[router] === each);
    const tunnels = (this.tunnelsOf.get(index) ?? [])
      .filter(({ hosts }) => hosts.includes(host))
      .map(({ id, hosts: [first, second] }) => ({
        id,
        addresses: endsOn(first === host ? second : first).map(({ address }) => address),
      }));
    return {
      ...link,
      ends: endsOn(host).map((end) => ({ ...end, router: this.localRouter[end.router] })),
      tunnels,
    };
  }

  private hostOfEnd(link: number, end: number): number {
    return this.hostOf[this.whole.links[link].ends[end].router];
  }

  private localEnd(link: number, end: number): number {
    const host = this.hostOfEnd(link, end);
    return this.whole.links[link].ends.slice(0, end).filter(({ router }) => this.hostOf[router] === host)
      .length;
  }
}
