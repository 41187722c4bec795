import { nullable, object } from '../../schema/fields/composites.js';
import { duration, formatDuration } from '../../schema/fields/quantities.js';
import { integer, number } from '../../schema/fields/scalars.js';
import { LIMITS } from '../../schema/limits.js';
import { defineGenerator, nameAt, routerCount, routersAt } from '../generator.js';
import { WaxmanGraph } from './waxman-graph.js';

export const USUAL_REACH = 0.2;

export const waxman = defineGenerator({
  name: 'waxman',
  help: 'A connected random graph on a map, in which short links are likelier than long ones.',
  fields: {
    routers: routerCount(2),
    links: integer(1, LIMITS.links)
      .optional()
      .help('How many links, exactly. Twice the routers, where they fit, unless it is set.'),
    reach: number(0.05, 100)
      .or(USUAL_REACH)
      .help("A link's chance is exp(−length / (reach × the map's diagonal))."),
    maxNeighbors: nullable(integer(1, LIMITS.routers)).help('The most neighbours of one router.'),
    maxLinks: nullable(integer(1, LIMITS.links)).help(
      'The most links of one router. With hubs, it is their number unless it is set.',
    ),
    maxParallel: integer(1, 100).or(1).help('The most links between the same two routers.'),
    hubs: nullable(
      object({
        routers: integer(1, LIMITS.routers).help('How many, drawn at random.'),
        links: integer(1, LIMITS.links).help('The links that each has.'),
      }),
    ).help('Routers that are given many links before the rest are drawn.'),
    map: nullable(
      object({
        widthMs: duration(0.001, 10_000).help('The delay from its left edge to its right.'),
        heightMs: duration(0, 10_000).help('The delay from its top to its bottom.'),
      }),
    ).help('Makes the delay of each link follow its length.'),
  },
  generate({ routers, links, reach, maxNeighbors, maxLinks, maxParallel, hubs, map }, random) {
    const graph = new WaxmanGraph(
      {
        routers,
        links: links ?? Math.min(2 * routers, (routers * (routers - 1)) / 2),
        reach,
        aspect: map ? map.heightMs / map.widthMs : 1,
        maxNeighbors: maxNeighbors ?? Infinity,
        maxLinks: maxLinks ?? hubs?.links ?? Infinity,
        maxParallel,
        hubs,
      },
      random,
    );
    return {
      routers: routersAt(graph.positions),
      links: graph.pairs.map((pair) => ({
        ends: pair.map(nameAt),
        ...(map && { delay: formatDuration(Number((graph.distance(...pair) * map.widthMs).toFixed(3))) }),
      })),
    };
  },
});
