import { BACKBONE } from '../../../router-image/ospf/config.js';
import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import type { Network } from '../../model/network.js';
import type { HopSets } from '../hop-sets.js';
import { AreaGraph, buildAreaGraphs, pathTo } from './area-graph.js';
import type { Vertex } from './area-graph.js';
import { areaTypeOf } from '../../model/wiring.js';

/** One direction of a virtual link that should be Full. */
export interface VirtualAdjacency {
  router: number;
  /** As the router numbers it: after its real interfaces. */
  interface: number;
  peer: number;
}

/** Routers whose databases should agree on a flooding scope. */
export interface Piece {
  scope: number;
  routers: number[];
}

/** The areas as they should be once every adjacency that can be Full is Full. */
export class Topology {
  readonly graphs: Map<number, AreaGraph>;
  readonly virtualAdjacencies: VirtualAdjacency[] = [];
  /** For each router, the areas that it is attached to. */
  readonly attachments: AreaGraph[][];

  constructor(
    readonly network: Network,
    readonly hopSets: HopSets,
  ) {
    this.graphs = buildAreaGraphs(network, hopSets);
    this.addVirtualLinks();
    this.attachments = network.routers.map(() => []);
    for (const graph of this.graphs.values()) {
      for (const router of graph.routers.keys()) this.attachments[router].push(graph);
    }
  }

  isBorder(router: number): boolean {
    return this.attachments[router].length > 1;
  }

  isNormal(router: number, area: number): boolean {
    return areaTypeOf(this.network.routers[router].config, area) === 'normal';
  }

  /** Every scope, cut into the pieces that flooding can cross, for LSAs that only some routers may take. */
  pieces(takes: (router: number) => boolean = () => true): Piece[] {
    const floods = ({ router }: Vertex): boolean => router < 0 || takes(router);
    const neighborsOf = ({ edges }: Vertex): Vertex[] => edges.map(({ to }) => to).filter(floods);
    const pieces = [...this.graphs.values()].flatMap((graph) =>
      connected([...graph.routers.values()].filter(floods), neighborsOf).map((vertices) => ({
        scope: graph.id,
        routers: vertices.map(({ router }) => router).filter((router) => router >= 0),
      })),
    );
    const normal = pieces.filter(({ scope, routers }) => this.isNormal(routers[0], scope));
    const byRouter = this.network.routers.map((): Piece[] => []);
    for (const piece of normal) for (const router of piece.routers) byRouter[router].push(piece);
    const domains = connected(normal, ({ routers }) => routers.flatMap((router) => byRouter[router]));
    for (const domain of domains) {
      pieces.push({ scope: AS_SCOPE, routers: [...new Set(domain.flatMap(({ routers }) => routers))] });
    }
    for (const { routers } of pieces) routers.sort((a, b) => a - b);
    return pieces;
  }

  /** RFC 2328 §15. */
  private addVirtualLinks(): void {
    const { routers } = this.network;
    routers.forEach(({ config }, router) => {
      config.virtualLinks.forEach(({ peerId, transitArea }, index) => {
        const transit = this.graphs.get(transitArea);
        const peer = routers.findIndex((each) => each.config.routerId === peerId);
        if (!transit?.routers.has(router) || !transit.routers.has(peer)) return;
        const answers = routers[peer].config.virtualLinks.some(
          (back) => back.peerId === config.routerId && back.transitArea === transitArea,
        );
        const there = pathTo(transit.treeFrom(router), peer);
        const back = pathTo(transit.treeFrom(peer), router);
        if (!answers || !there || !back || Math.max(there.cost, back.cost) > 0xffff) return;
        const backbone = this.graphs.get(BACKBONE) ?? new AreaGraph(BACKBONE, this.hopSets);
        this.graphs.set(BACKBONE, backbone);
        backbone.router(router).edges.push({ to: backbone.router(peer), ...there, gateway: 0 });
        transit.virtualEnds.push(transit.router(router));
        this.virtualAdjacencies.push({ router, interface: config.interfaces.length + index, peer });
      });
    });
  }
}

function connected<T>(all: readonly T[], neighborsOf: (item: T) => T[]): T[][] {
  const seen = new Set<T>();
  const groups: T[][] = [];
  for (const first of all) {
    if (seen.has(first)) continue;
    const group = [first];
    seen.add(first);
    for (const item of group) {
      for (const next of neighborsOf(item)) {
        if (!seen.has(next)) group.push(next);
        seen.add(next);
      }
    }
    groups.push(group);
  }
  return groups;
}
