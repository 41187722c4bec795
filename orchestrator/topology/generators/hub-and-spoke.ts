import { integer } from '../../schema/fields/scalars.js';
import { LIMITS } from '../../schema/limits.js';
import {
  checkSize,
  circle,
  defineGenerator,
  graphOf,
  parallel,
  refusal,
  routerCount,
  times,
  type Pair,
} from '../generator.js';
import { allPairs } from './full-mesh.js';

export const hubAndSpoke = defineGenerator({
  name: 'hub-and-spoke',
  help: 'The hubs come first, and are linked to each other. Each spoke is linked to every hub.',
  fields: {
    routers: routerCount(2).optional().help('Hubs and spokes together.'),
    spokes: integer(1, LIMITS.routers).optional().help('In place of "routers": how many spokes.'),
    hubs: integer(1, 100).or(1).help('How many hubs.'),
    parallel,
  },
  generate({ routers, spokes: asked, hubs, parallel: copies }) {
    if ((routers === undefined) === (asked === undefined))
      throw refusal(null, 'give either "routers" or "spokes".');
    const spokes = asked ?? (routers ?? 0) - hubs;
    if (spokes < 1)
      throw refusal('routers', `${routers} routers with ${hubs} hubs leave no spoke. Ask for more routers.`);
    checkSize({ routers: hubs + spokes, links: hubs * spokes });
    const arms = times(spokes, (spoke) => times(hubs, (hub): Pair => [hub, hubs + spoke])).flat();
    return graphOf(
      [...circle(hubs, hubs > 1 ? 0.25 : 0), ...circle(spokes)],
      [...allPairs(hubs), ...arms],
      copies,
    );
  },
});
