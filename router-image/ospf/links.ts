import type { Interface } from './adjacency/interface.js';
import { BACKBONE } from './config.js';
import type { Area } from './database/store.js';
import type { InterfaceState } from './host.js';
import type { Externals } from './origination/externals.js';
import type { Originator } from './origination/originator.js';
import {
  hasTrafficEngineering,
  reroute,
  touchTrafficEngineering,
} from './origination/traffic-engineering.js';
import type { TrafficEngineeringContext } from './origination/traffic-engineering.js';
import type { Restart } from './restart/restart.js';
import type { Routing } from './routing/routing.js';
import { NETWORK_LSA, ROUTER_LSA } from './wire/lsa.js';

export interface LinksContext extends TrafficEngineeringContext {
  readonly originator: Pick<Originator, 'touch' | 'touchOwnLsas'>;
  readonly externals: Pick<Externals, 'reviewAll'>;
  readonly routing: Pick<Routing, 'rootChanged' | 'reconsiderAll'>;
  readonly restart: Pick<Restart, 'reviewSoon'>;
}

/** Passes each change of an interface or an adjacency on to the router's roles, LSAs and routes (RFC 2328 §12.4). */
export class Links {
  private lastAttachments = '';

  constructor(private readonly context: LinksContext) {}

  configured(iface: Interface): void {
    if (hasTrafficEngineering(iface)) touchTrafficEngineering(this.context, iface);
  }

  stateChanged(iface: Interface, before: InterfaceState): void {
    const { context } = this;
    const { state, area } = iface;
    this.changedIn(area);
    if (state === 'DR' || before === 'DR') context.originator.touch(area.store, NETWORK_LSA, iface.address);
    if (hasTrafficEngineering(iface)) touchTrafficEngineering(context, iface);
    if (state === 'Down' || before === 'Down') this.reviewRoles();
    context.restart.reviewSoon();
  }

  adjacencyChanged(iface: Interface): void {
    const { context } = this;
    if (iface.virtual) this.changedEverywhere();
    else this.changedIn(iface.area);
    if (iface.state === 'DR') context.originator.touch(iface.area.store, NETWORK_LSA, iface.address);
    reroute(context, iface);
    context.restart.reviewSoon();
  }

  /** Has the area's router-LSA brought up to date. */
  changedIn(area: Area): void {
    this.context.originator.touch(area.store, ROUTER_LSA, this.context.routerId);
    this.context.routing.rootChanged(area);
  }

  changedEverywhere(): void {
    for (const area of this.context.areas.values()) this.changedIn(area);
  }

  reviewRoles(): void {
    const { context } = this;
    const { roles } = context;
    const areas = [...context.areas.values()];
    for (const area of areas) {
      area.attached =
        context.interfaces.in(area).some(({ state }) => state !== 'Down') ||
        context.config.stubs.some((stub) => stub.area === area.id);
    }
    const attached = areas.filter((area) => area.attached);
    roles.isAbr = attached.length > 1;
    roles.hasBeenAbr ||= roles.isAbr;
    roles.inNormalArea = attached.some(({ isNormal }) => isNormal);
    roles.bordersNssa = roles.isAbr && attached.some(({ isNssa }) => isNssa);
    roles.nssas = areas.filter(({ isNssa }) => isNssa);
    roles.home = roles.isAbr ? context.areas.get(BACKBONE) : attached.at(0);
    for (const area of roles.nssas) area.forwardingAddress = roles.inNormalArea ? 0 : this.addressIn(area);
    const now = attached.map(({ store, forwardingAddress }) => [store.serial, forwardingAddress]).join(' ');
    if (now !== this.lastAttachments) this.reviewEverything();
    this.lastAttachments = now;
  }

  reviewEverything(): void {
    const { context } = this;
    this.changedEverywhere();
    context.routing.reconsiderAll();
    context.externals.reviewAll();
    for (const hook of context.hooks.rolesChanged) hook();
    context.originator.touchOwnLsas();
  }

  /** RFC 3101 §2.3: an internal address if there is one, else that of an interface that is up. */
  private addressIn(area: Area): number {
    const loopback = this.context.config.stubs.at(0);
    if (loopback?.area === area.id) return loopback.address;
    const isUsable = ({ state, linkType }: Interface): boolean => state !== 'Down' && linkType.isNumbered;
    return this.context.interfaces.in(area).find(isUsable)?.address ?? 0;
  }
}
