import { list } from '../../schema/fields/composites.js';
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

export const ring = defineGenerator({
  name: 'ring',
  help: 'Each router is linked to the next, and the last to the first.',
  fields: {
    routers: routerCount(2),
    chords: list(integer(2, LIMITS.routers), 0, 1000)
      .or([])
      .help('With [5], each is also linked to the fifth next.'),
    parallel,
  },
  generate({ routers, chords, parallel: copies }) {
    const long = chords.find((chord) => chord >= routers);
    if (long)
      throw refusal(
        'chords',
        `a chord of ${long} is too long for ${routers} routers. Keep it below ${routers}.`,
      );
    // A step of k joins the same routers as one of n − k, and a step of n/2 joins each pair from both sides.
    const steps = [...new Set([1, ...chords].map((step) => Math.min(step, routers - step)))];
    const lengthOf = (step: number): number => (2 * step === routers ? step : routers);
    checkSize({ routers, links: steps.reduce((sum, step) => sum + lengthOf(step), 0) });
    const pairs = steps.flatMap((step) =>
      times(lengthOf(step), (index) => [index, (index + step) % routers].sort((a, b) => a - b) as Pair),
    );
    return graphOf(circle(routers), pairs, copies);
  },
});
