import type { RouterConfig } from '../../router-image/ospf/config.js';
import { Network } from '../model/network.js';
import type { Action, Plan } from '../model/plan.js';
import type { Departures, Report } from '../model/router-kinds/definition.js';
import { isPeer, reports, ROUTER_KINDS } from '../model/router-kinds/index.js';
import { ExpectedRoutes } from './expected/routes.js';
import { Topology } from './expected/topology.js';
import type { Piece } from './expected/topology.js';
import { HopSets } from './hop-sets.js';

/** Whether an action can change who is joined to whom, or at what cost. */
export function changesShape(action: Action): boolean {
  return action.type === 'command' ? action.command.type === 'reconfigure' : action.type !== 'limit';
}

function changesRoutes(action: Action): boolean {
  return changesShape(action) || (action.type === 'command' && action.command.type.endsWith('-externals'));
}

/** The network as the scenario has left it, and what follows from that. Each part is worked out on demand. */
export class GroundTruth {
  readonly network: Network;
  /** For each router, every configuration that it has at some time. */
  readonly configs: RouterConfig[][];
  /** By every ID that a router has at some time. */
  readonly routersById = new Map<number, number>();
  /** For each router, the link of each interface. */
  readonly linksOf: number[][];
  /** Routers that have left OSPF for good, by their `databaseLimit`. */
  private readonly shutOut = new Set<number>();
  private known: { inOspf?: Network; topology?: Topology; pieces?: Piece[]; routes?: ExpectedRoutes } = {};

  constructor(
    readonly plan: Plan,
    readonly hopSets = new HopSets(),
  ) {
    this.network = new Network(plan);
    this.configs = plan.routers.map(({ config }) => [config]);
    for (const { action } of plan.actions) {
      if (action.type === 'command' && action.command.type === 'reconfigure') {
        this.configs[action.router].push(action.command.config);
      } else if (action.type === 'start') {
        this.configs[action.router].push(action.config);
      }
    }
    this.configs.forEach((configs, router) => {
      for (const { routerId } of configs) this.routersById.set(routerId, router);
    });
    this.linksOf = plan.routers.map(() => []);
    plan.links.forEach(({ ends }, link) => {
      for (const end of ends) this.linksOf[end.router][end.interface] = link;
    });
  }

  /** The network that the verdict goes by. Measures of loss go by `network`, which has only the scenario's own faults. */
  get inOspf(): Network {
    return this.shutOut.size === 0
      ? this.network
      : (this.known.inOspf ??= this.network.withUnplugged(this.shutOut));
  }

  get piecesOfScenario(): Piece[] {
    return this.shutOut.size === 0 ? this.pieces : new Topology(this.network, this.hopSets).pieces();
  }

  /** Says whether that is a change. */
  setShutOut(router: number, isOut: boolean): boolean {
    if (this.shutOut.has(router) === isOut) return false;
    this.shutOut[isOut ? 'add' : 'delete'](router);
    this.known = {};
    return true;
  }

  get topology(): Topology {
    return (this.known.topology ??= new Topology(this.inOspf, this.hopSets));
  }

  get pieces(): Piece[] {
    return (this.known.pieces ??= this.topology.pieces());
  }

  get routes(): ExpectedRoutes {
    return (this.known.routes ??= new ExpectedRoutes(this.topology));
  }

  reports(router: number, report: Report): boolean {
    return reports(this.plan.routers[router].kind, report);
  }

  /** Whether it is another project's daemon, which is observed from outside. */
  isPeer(router: number): boolean {
    return isPeer(this.plan.routers[router].kind);
  }

  departuresOf(router: number): Departures {
    return ROUTER_KINDS[this.plan.routers[router].kind].departures;
  }

  nameOf(router: number): string {
    return this.plan.routers[router].name;
  }

  /** The router that has an address on the link behind another's interface, or -1. */
  routerBehind(router: number, iface: number, address: number): number {
    const { links, routers } = this.network;
    const ends = links.at(this.linksOf[router][iface] ?? links.length)?.ends;
    return (
      ends?.find((end) => routers[end.router].config.interfaces[end.interface].address === address)?.router ??
      -1
    );
  }

  /** The router with an ID that another hears on an interface. Two routers may share the ID, so its link is asked first. */
  neighborWith(router: number, iface: number, id: number): number | undefined {
    const { links, routers } = this.network;
    const ends = links
      .at(this.linksOf[router][iface] ?? links.length)
      ?.ends.filter((end) => end.router !== router);
    const found =
      ends?.find((end) => routers[end.router].config.routerId === id) ??
      ends?.find((end) => this.configs[end.router].some(({ routerId }) => routerId === id));
    return found?.router ?? this.routersById.get(id);
  }

  /** The action's link, or those of its router. */
  linksUnder(action: Action): readonly number[] {
    return 'link' in action ? [action.link] : this.linksOf[action.router];
  }

  apply(action: Action): void {
    this.network.apply(action);
    // A live lab's actions are in no plan.
    if ('router' in action)
      this.routersById.set(this.network.routers[action.router].config.routerId, action.router);
    if (changesShape(action)) this.known = {};
    else if (changesRoutes(action)) this.known.routes = undefined;
  }
}
