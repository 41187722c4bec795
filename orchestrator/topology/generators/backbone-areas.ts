import { formatPrefix } from '../../../router-image/ospf/address.js';
import { choice, flag, integer } from '../../schema/fields/scalars.js';
import { AREA_TYPES } from '../../format/area.js';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { checkSize, circle, defineGenerator, nameAt, refusal, routersAt, times } from '../generator.js';
import { WaxmanGraph } from './waxman-graph.js';
import { USUAL_REACH } from './waxman.js';

/** The first of the edge routers' prefixes, outside every address pool. */
const FIRST_ADDRESS = 11 * 2 ** 24;

/** A router's ID and its link take the other three entries. */
const MOST_PER_ROUTER = LIMITS.routerLsaLinks - 3;

/** How many of `total` things the first `parts` of `whole` equal parts hold. */
const upTo = (total: number, parts: number, whole: number): number => Math.ceil((total * parts) / whole);

export const backboneAreas = defineGenerator({
  name: 'backbone-areas',
  help: 'A Waxman backbone. Its Nth router is the only ABR of area N, whose routers are linked to it alone.',
  fields: {
    areas: integer(1, LIMITS.routers).help('How many backbone routers, and so edge areas.'),
    routersPerArea: integer(1, 1000).or(3).help('Edge routers in each area.'),
    backboneLinks: integer(0, LIMITS.links)
      .optional()
      .help('Three for each backbone router, where they fit, unless it is set.'),
    maxNeighbors: integer(2, LIMITS.routers).or(10).help('The most backbone neighbours of one router.'),
    addresses: integer(0, LIMITS.routes)
      .or(0)
      .help('/32s from 11.0.0.0/8 in all, shared among the edge routers.'),
    ranges: flag.or(true).help("Each ABR advertises its area's addresses as one range."),
    areaType: choice(AREA_TYPES).or('normal').help('The type of every edge area.'),
  },
  generate({ areas, routersPerArea, backboneLinks, maxNeighbors, addresses, ranges, areaType }, random) {
    const edges = areas * routersPerArea;
    const fitting =
      maxNeighbors >= areas - 1 ? (areas * (areas - 1)) / 2 : Math.floor(0.4 * areas * maxNeighbors);
    const links = backboneLinks ?? Math.max(areas - 1, Math.min(3 * areas, fitting));
    checkSize({ routers: areas + edges, links: links + edges });
    if (addresses > edges * MOST_PER_ROUTER) {
      throw refusal(
        'addresses',
        `${formatCount(edges)} edge routers can advertise ${formatCount(edges * MOST_PER_ROUTER)}, as a router-LSA must fit a packet.`,
      );
    }
    const shape = { reach: USUAL_REACH, aspect: 1, maxLinks: Infinity, maxParallel: 1, hubs: null };
    const backbone = new WaxmanGraph({ ...shape, routers: areas, links, maxNeighbors }, random);
    const petals = circle(routersPerArea, 0.25 / Math.sqrt(areas));
    const around = backbone.positions.flatMap(({ x, y }) =>
      petals.map((petal) => ({ x: x + petal.x, y: y + petal.y })),
    );
    const routers = routersAt([...backbone.positions, ...around]);
    const bits = Math.ceil(Math.log2(Math.ceil(addresses / areas) + 1));
    const blockOf = (area: number): number => FIRST_ADDRESS + area * 2 ** bits;
    const areaOf = (edge: number): number => Math.floor(edge / routersPerArea);
    for (let edge = 0; edge < edges; edge++) {
      const [ofArea, from, to] = [areaOf(edge) * routersPerArea, edge, edge + 1].map((parts) =>
        upTo(addresses, parts, edges),
      );
      const prefix = formatPrefix({ address: blockOf(areaOf(edge)) + from - ofArea, length: 32 });
      if (to > from) routers[areas + edge].prefixes = [{ prefix, count: to - from }];
    }
    return {
      routers,
      links: [
        ...backbone.pairs.map((pair) => ({ ends: pair.map(nameAt), area: 0 })),
        ...times(edges, (edge) => ({
          ends: [areaOf(edge), areas + edge].map(nameAt),
          area: areaOf(edge) + 1,
        })),
      ],
      areas: times(areas, (area) => ({
        id: area + 1,
        type: areaType,
        ranges: ranges && addresses > 0 ? [formatPrefix({ address: blockOf(area), length: 32 - bits })] : [],
      })),
    };
  },
});
