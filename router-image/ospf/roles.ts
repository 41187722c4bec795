import type { Area } from './area.js';
import { BACKBONE } from './config.js';
import type { Core } from './core.js';
import { ROUTER_LSA } from './wire/lsa.js';

/** What the router is to its areas. It follows from which interfaces are up. */
export class Roles {
  isBorder = false;
  /** Until then it has no summaries to make or to take back. */
  hasBeenBorder = false;
  inNormalArea = false;
  bordersNssa = false;
  nssas: Area[] = [];
  /** The area whose summaries it reads (RFC 2328 §16.2). */
  home: Area | undefined;
  private last = '';

  constructor(private readonly core: Core) {}

  review(): void {
    const { core } = this;
    const areas = [...core.areas.values()];
    for (const area of areas) {
      area.attached =
        area.interfaces.some(({ state }) => state !== 'Down') ||
        core.config.stubs.some((stub) => stub.area === area.id);
    }
    const attached = areas.filter((area) => area.attached);
    this.isBorder = attached.length > 1;
    this.hasBeenBorder ||= this.isBorder;
    this.inNormalArea = attached.some(({ isNormal }) => isNormal);
    this.bordersNssa = this.isBorder && attached.some(({ isNssa }) => isNssa);
    this.nssas = areas.filter(({ isNssa }) => isNssa);
    this.home = this.isBorder ? core.areas.get(BACKBONE) : attached.at(0);
    for (const area of this.nssas) area.forwardingAddress = this.inNormalArea ? 0 : this.addressIn(area);
    const now = attached.map(({ store, forwardingAddress }) => [store.serial, forwardingAddress]).join(' ');
    if (now !== this.last) this.reviewEverything();
    this.last = now;
  }

  reviewEverything(): void {
    const { core } = this;
    this.announce();
    core.routing.reconsiderAll();
    core.externals.reviewAll();
    core.reduction.review();
    core.touchOwnLsas();
  }

  /** Has the router-LSAs brought up to date. */
  announce(): void {
    for (const area of this.core.areas.values()) this.linksChanged(area);
  }

  linksChanged(area: Area): void {
    this.core.originator.touch(area.store, ROUTER_LSA, this.core.routerId);
    this.core.routing.rootChanged(area);
  }

  /** RFC 3101 §2.3: an internal address if there is one, else that of an interface that is up. */
  private addressIn(area: Area): number {
    const { routerId, stubs } = this.core.config;
    const holdsId = stubs.some(
      ({ address, length, count, area: id }) =>
        id === area.id && length === 32 && routerId >= address && routerId < address + count,
    );
    return holdsId ? routerId : (area.interfaces.find(({ state }) => state !== 'Down')?.address ?? 0);
  }
}
