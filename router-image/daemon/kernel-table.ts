import { DISCARD, forEachRoute, REMOVAL, RouteWriter, RTPROT_OSPF, through } from '../linux/routes.js';
import type { Gateway, RouteTemplate } from '../linux/routes.js';
import { networkOf } from '../ospf/address.js';
import type { Prefix } from '../ospf/address.js';
import type { InterfaceConfig } from '../ospf/config.js';
import { isDiscard } from '../ospf/host.js';
import type { NextHop, Route } from '../ospf/host.js';
import { linkTypeOf } from '../ospf/link-types.js';

interface AttachedSubnet extends Prefix {
  interfaces: number[];
  route: Route | null;
}

/** Mirrors a router's table in the kernel. It keeps no copy of its own, so a route costs it no memory. */
export class KernelTable {
  readonly writer = new RouteWriter();
  private readonly templates = new WeakMap<readonly NextHop[], RouteTemplate>();
  private readonly subnets = new Map<number, AttachedSubnet>();
  private readonly subnetOf: AttachedSubnet[];

  /** `carrier` is the caller's, who reports each change to it. */
  constructor(
    private readonly devices: number[],
    private readonly interfaces: InterfaceConfig[],
    private readonly carrier: readonly boolean[],
  ) {
    this.subnetOf = interfaces.map(({ address: own, prefixLength: length }, index) => {
      const address = networkOf(own, length);
      const subnet = this.subnets.get(address | 0) ?? { address, length, interfaces: [], route: null };
      subnet.interfaces.push(index);
      this.subnets.set(address | 0, subnet);
      return subnet;
    });
  }

  set(address: number, length: number, route: Route | null): void {
    const subnet = this.subnets.get(address | 0);
    if (subnet?.length === length) {
      subnet.route = route;
      if (subnet.interfaces.some((index) => this.carrier[index])) route = null;
    }
    this.writer.write(address, length, route ? this.templateOf(route) : REMOVAL);
  }

  /** An interface's subnet is left to the kernel's own route for as long as the interface works. */
  carrierChanged(interfaceIndex: number): void {
    const { address, length, route } = this.subnetOf[interfaceIndex];
    this.set(address, length, route);
    this.writer.flush();
  }

  clear(): void {
    this.writer.flush();
    const held: number[] = [];
    forEachRoute(({ address, length, protocol }) => protocol === RTPROT_OSPF && held.push(address, length));
    for (let i = 0; i < held.length; i += 2) this.writer.write(held[i], held[i + 1], REMOVAL);
    this.writer.flush();
    for (const subnet of this.subnetOf) subnet.route = null;
  }

  private templateOf(route: Route): RouteTemplate {
    if (isDiscard(route)) return DISCARD;
    const { nextHops } = route;
    let template = this.templates.get(nextHops);
    if (!template) {
      const forwards = nextHops.length > 0 && nextHops.every((hop) => hop.address !== 0);
      const gatewayOf = ({ interface: index, address }: NextHop): Gateway => ({
        device: this.devices[index],
        address,
        onLink: !linkTypeOf(this.interfaces[index]).isNumbered,
      });
      template = forwards ? through(nextHops.map(gatewayOf)) : REMOVAL;
      this.templates.set(nextHops, template);
    }
    return template;
  }
}
