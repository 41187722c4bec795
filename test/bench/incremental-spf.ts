/** Incremental against full SPF on 1,000 routers: the same random single changes, from the new LSA to the routes. */

import { Random } from '../../orchestrator/model/random.js';
import { planOf } from '../support/plans.js';
import { SpfRig } from '../support/spf-rig.js';

const CHANGES = 2000;
const ROUNDS = 5;

const { links } = planOf({ topology: { generate: 'waxman', routers: 1000, links: 2000 } });
const members = links.map(({ ends }) => ends.map(({ router }) => router));
const random = new Random(1, 'changes');
const below = (limit) => Math.floor(random.fraction() * limit);
const costs = members.map(() => 1 + below(20));
const rigs = [false, true].map((incremental) => new SpfRig(members, incremental, (link) => costs[link]));

/** A link fails and is mended, or takes a new cost: each is one LSA. */
function drawChanges() {
  const changes = [];
  while (changes.length < CHANGES) {
    const [link, end] = [below(members.length), below(2)];
    if (below(2) === 0) changes.push([link, end, null]);
    changes.push([link, end, 1 + below(20)]);
  }
  return changes;
}

function microsecondsEach(rig, changes) {
  let spentMs = 0;
  for (const change of changes) {
    rig.setCost(...change);
    const startMs = performance.now();
    rig.settle();
    spentMs += performance.now() - startMs;
  }
  return (1000 * spentMs) / changes.length;
}

const rounds = Array.from({ length: ROUNDS }, () => {
  const changes = drawChanges();
  const [full, incremental] = rigs.map((rig) => microsecondsEach(rig, changes));
  if (rigs[0].table() !== rigs[1].table()) throw new Error('The two routing tables differ.');
  return { full, incremental, ratio: full / incremental };
}).sort((a, b) => a.ratio - b.ratio);

const { full, incremental, ratio } = rounds[ROUNDS >> 1];
console.log(
  `Incremental SPF on 1,000 routers: ${incremental.toFixed(0)} µs a change against ${full.toFixed(0)} µs, ` +
    `${ratio.toFixed(1)} times as fast (median of ${ROUNDS} rounds, from ${rounds[0].ratio.toFixed(1)} to ` +
    `${rounds.at(-1).ratio.toFixed(1)}; the target is 10).`,
);
