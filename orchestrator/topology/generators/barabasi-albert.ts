import { integer } from '../../schema/fields/scalars.js';
import { checkSize, defineGenerator, graphOf, parallel, refusal, routerCount, times } from '../generator.js';
import { allPairs } from './full-mesh.js';

export const barabasiAlbert = defineGenerator({
  name: 'barabasi-albert',
  help: 'Grown from a small full mesh. A new router picks its neighbours in proportion to the links that they have.',
  fields: {
    routers: routerCount(2),
    linksPerRouter: integer(1, 100).or(2).help('The links that each new router brings.'),
    parallel,
  },
  generate({ routers, linksPerRouter, parallel: copies }, random) {
    const initialRouters = linksPerRouter + 1;
    if (routers < initialRouters)
      throw refusal(
        'routers',
        `${linksPerRouter} links for each new router take at least ${initialRouters} routers.`,
      );
    const pairs = allPairs(initialRouters);
    checkSize({ routers, links: pairs.length + (routers - initialRouters) * linksPerRouter });
    for (let router = initialRouters; router < routers; router++) {
      const chosen = new Set<number>();
      while (chosen.size < linksPerRouter) chosen.add(pairs[random.below(pairs.length)][random.below(2)]);
      for (const neighbor of chosen) pairs.push([neighbor, router]);
    }
    return graphOf(
      times(routers, () => null),
      pairs,
      copies,
    );
  },
});
