import { loopbackOf } from '../../../router-image/ospf/config.js';
import { impairs, NETEM_MOST_JITTER_MS } from '../../../router-image/fabric/api.js';
import type { FabricChange, Shaping, WiredLink } from '../../../router-image/fabric/api.js';
import type { RouterConfig } from '../../../router-image/ospf/config.js';
import type { Action, Impairment, Plan } from '../../model/plan.js';
import { reports, ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { shapingOf } from '../shaping.js';

/** While every packet has the same delay, it makes no difference whether that or the queue comes first. */
function delaysAfterQueue(impairments: Impairment[]): boolean {
  return (
    impairments.some(({ bitsPerSecond }) => bitsPerSecond !== null) &&
    impairments.some(
      ({ delayMs, jitterMs, reorder }) => jitterMs + reorder > 0 || delayMs !== impairments[0].delayMs,
    )
  );
}

export const offloadsBfd = ({ interfaces }: RouterConfig): boolean =>
  interfaces.some(({ settings }) => settings.bfd?.offloaded);

/** With `open`, anything may be done to any link; otherwise only what the plan's actions do. */
export function wiredLinks({ routers, links, actions }: Plan, open: boolean): WiredLink[] {
  const cut = new Set<number>();
  /** By link and end: every impairment that it has in the course of the run. */
  const impairments = links.map(({ ends }) => ends.map(({ impairment }) => [impairment]));
  for (const { action } of actions) {
    if (action.type === 'carrier') cut.add(action.link);
    if (action.type === 'impair') impairments[action.link][action.end].push(action.impairment);
  }
  // A tap sees what leaves a router only after the kernel's queueing disciplines, and would miss what they drop.
  const impairsTapped = (link: number): boolean =>
    links[link].ends.some(
      ({ router }, end) =>
        !reports(routers[router].kind, 'routes') &&
        (open || impairments[link][end].some((each) => impairs(each) || each.blocked)),
    );
  return links.map(({ medium, ends }, link) => ({
    lan: medium === 'lan',
    mayLoseCarrier: open || cut.has(link),
    mayBeImpaired: open || impairments[link].flat().some(impairs),
    needsRelay:
      impairsTapped(link) || impairments[link].flat().some(({ jitterMs }) => jitterMs > NETEM_MOST_JITTER_MS),
    ends: ends.map(({ router, interface: index, impairment }, end) => {
      const config = routers[router].config.interfaces[index];
      const { name, address, prefixLength, mtu } = config;
      const far =
        config.unnumbered && ROUTER_KINDS[routers[router].kind].departures.needsPeerAddress && ends[1 - end];
      return {
        router,
        interface: index,
        name,
        address,
        prefixLength,
        ...(far && { peerAddress: routers[far.router].config.interfaces[far.interface].address }),
        mtu,
        shaping: shapingOf(impairment, config),
        delaysAfterQueue: open || delaysAfterQueue(impairments[link][end]),
      };
    }),
  }));
}

/** Works out what each action asks of the fabric. That also depends on the routers' configurations. */
export class FabricChanges {
  private readonly configs: RouterConfig[];
  private readonly impairments: Impairment[][];
  private readonly places: { link: number; end: number }[][];

  constructor(private readonly plan: Plan) {
    this.configs = plan.routers.map(({ config }) => config);
    this.impairments = plan.links.map(({ ends }) => ends.map(({ impairment }) => impairment));
    this.places = plan.routers.map(() => []);
    plan.links.forEach(({ ends }, link) => {
      ends.forEach((each, end) => (this.places[each.router][each.interface] = { link, end }));
    });
  }

  /** To be called once for each action, in order. */
  of(action: Action): FabricChange[] {
    if (action.type === 'carrier') return [action];
    if (action.type === 'impair') {
      this.impairments[action.link][action.end] = action.impairment;
      return [
        {
          type: 'shape',
          link: action.link,
          end: action.end,
          shaping: this.shapingAt(action.link, action.end),
        },
      ];
    }
    if (action.type === 'start') return this.reconfigured(action.router, action.config);
    if (action.type !== 'command' || action.command.type !== 'reconfigure') return [];
    return this.reconfigured(action.router, action.command.config);
  }

  private shapingAt(link: number, end: number): Shaping {
    const { router, interface: index } = this.plan.links[link].ends[end];
    return shapingOf(this.impairments[link][end], this.configs[router].interfaces[index]);
  }

  private reconfigured(router: number, config: RouterConfig): FabricChange[] {
    const before = this.configs[router];
    this.configs[router] = config;
    const changes: FabricChange[] = [];
    if (loopbackOf(config) !== loopbackOf(before))
      changes.push({ type: 'loopback', router, address: loopbackOf(config) });
    if (offloadsBfd(config) && !offloadsBfd(before)) changes.push({ type: 'line-card', router });
    this.places[router].forEach(({ link, end }, index) => {
      const { mtu } = config.interfaces[index];
      if (mtu !== before.interfaces[index].mtu) changes.push({ type: 'mtu', link, end, mtu });
      const shaping = this.shapingAt(link, end);
      const { firstTos } = shapingOf(shaping, before.interfaces[index]);
      if (shaping.firstTos !== firstTos) changes.push({ type: 'shape', link, end, shaping });
    });
    return changes;
  }
}
