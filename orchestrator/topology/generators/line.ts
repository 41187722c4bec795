import { defineGenerator, graphOf, parallel, routerCount, row, times, type Pair } from '../generator.js';

export const line = defineGenerator({
  name: 'line',
  help: 'Each router is linked to the next.',
  fields: { routers: routerCount(1), parallel },
  generate: ({ routers, parallel: copies }) =>
    graphOf(
      row(routers, 0),
      times(routers - 1, (index): Pair => [index, index + 1]),
      copies,
    ),
});
