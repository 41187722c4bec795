import type { GroundTruth } from '../ground-truth.js';
import { pathTo } from '../expected/area-graph.js';
import { interfaceAt, talkingEnds, transitCostAt } from '../../model/wiring.js';

/** Every link on a shortest path from one router to another within an area. */
function linksFrom(truth: GroundTruth, area: number, from: number, to: number): number[] {
  const { network } = truth;
  const graph = truth.topology.graphs.get(area);
  if (!graph?.routers.has(from)) return [];
  const tree = graph.treeFrom(from);
  const distance = (router: number): number => pathTo(tree, router)?.cost ?? NaN;
  const links: number[] = [];
  const reached = new Set([to]);
  for (const router of reached) {
    for (const link of truth.linksOf[router]) {
      const ends = talkingEnds(network, network.links[link]).filter(
        (end) => interfaceAt(network, end).area === area,
      );
      for (const end of ends.some((each) => each.router === router) ? ends : []) {
        if (distance(end.router) + transitCostAt(network, end) !== distance(router)) continue;
        links.push(link);
        reached.add(end.router);
      }
    }
  }
  return links;
}

/** The links that a virtual link's packets should take, either way. None if the true topology has it down. */
export function transitLinks(truth: GroundTruth, area: number, [a, b]: readonly [number, number]): number[] {
  const { routers } = truth.network;
  const isUp = truth.topology.virtualAdjacencies.some(({ router, peer, interface: iface }) => {
    const { interfaces, virtualLinks } = routers[router].config;
    return router === a && peer === b && virtualLinks[iface - interfaces.length].transitArea === area;
  });
  return isUp ? [...new Set([...linksFrom(truth, area, a, b), ...linksFrom(truth, area, b, a)])] : [];
}
