import {
  checkSize,
  circle,
  defineGenerator,
  graphOf,
  parallel,
  routerCount,
  times,
  type Pair,
} from '../generator.js';

export function allPairs(routers: number): Pair[] {
  checkSize({ routers, links: (routers * (routers - 1)) / 2 });
  return times(routers, (a) => times(routers - a - 1, (offset): Pair => [a, a + offset + 1])).flat();
}

export const fullMesh = defineGenerator({
  name: 'full-mesh',
  help: 'Each router is linked to every other.',
  fields: { routers: routerCount(1), parallel },
  generate: ({ routers, parallel: copies }) => graphOf(circle(routers), allPairs(routers), copies),
});
