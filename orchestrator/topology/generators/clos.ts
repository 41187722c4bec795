import { integer } from '../../schema/fields/scalars.js';
import { LIMITS } from '../../schema/limits.js';
import {
  checkSize,
  defineGenerator,
  graphOf,
  parallel,
  refusal,
  routerCount,
  row,
  times,
  type Pair,
} from '../generator.js';

export const clos = defineGenerator({
  name: 'clos',
  help: 'Leaf and spine, numbered from the top tier down. Each leaf is linked to every spine of its pod.',
  fields: {
    spines: integer(1, 1000).or(2).help('Spines in each pod.'),
    leaves: integer(1, LIMITS.routers).optional().help('Leaves in each pod.'),
    routers: routerCount(2)
      .optional()
      .help('In place of "leaves", with one pod: spines and leaves together.'),
    pods: integer(1, 1000).or(1).help('More than one adds a tier of super-spines.'),
    superSpines: integer(1, 1000)
      .or(2)
      .help('With several pods: how many super-spines join the Nth spines of all pods.'),
    parallel,
  },
  generate({ spines, leaves: asked, routers, pods, superSpines, parallel: copies }) {
    if ((routers === undefined) === (asked === undefined) || (routers && pods > 1)) {
      throw refusal(null, 'give "leaves"; or, with one pod, "routers" in its place.');
    }
    const leaves = asked ?? (routers ?? 0) - spines;
    if (leaves < 1)
      throw refusal(
        'routers',
        `${routers} routers with ${spines} spines leave no leaf. Ask for more routers.`,
      );
    const plane = pods > 1 ? superSpines : 0;
    const firstSpine = plane * spines;
    const firstLeaf = firstSpine + pods * spines;
    checkSize({ routers: firstLeaf + pods * leaves, links: pods * spines * (plane + leaves) });
    const pairs = times(pods * spines, (index) => [
      ...times(plane, (top): Pair => [(index % spines) * plane + top, firstSpine + index]),
      ...times(leaves, (leaf): Pair => [
        firstSpine + index,
        firstLeaf + Math.floor(index / spines) * leaves + leaf,
      ]),
    ]);
    return graphOf(
      [...row(firstSpine, 0.6), ...row(pods * spines, 0.3), ...row(pods * leaves, 0)],
      pairs.flat(),
      copies,
    );
  },
});
