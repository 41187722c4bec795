/** The public data sets. Where they are absent, data-sets.test.ts covers the same code. */

import t from 'tap';
import { planOf } from '../../support/plans.js';
import { needsShared, shared } from '../../support/needs.js';
import { simulate } from '../../support/simulate.js';

const topologyOf = (name) => ({ file: shared('topologies', name) });

/** Counted in the files by pattern: nodes, and edges that are not loops, with opposite directions taken as one. */
const SIZES = {
  'repetita/Geant2012.graph': [40, 61],
  'repetita/rf3967_real_hard.graph': [79, 147],
  'rocketfuel/1221/weights.intra': [108, 153],
  'rocketfuel/1239/weights.intra': [315, 972],
  'rocketfuel/3967/weights.intra': [79, 147],
  'sndlib/abilene.txt': [12, 15],
  'sndlib/germany50.txt': [50, 88],
  'sndlib/germany50.xml': [50, 88],
  'zoo/Abilene.gml': [11, 14],
  'zoo/Abilene.graphml': [11, 14],
  'zoo/Cogentco.gml': [197, 245],
  'zoo/Cogentco.graphml': [197, 245],
  'zoo/Cudi.gml': [51, 52],
  'zoo/Cudi.graphml': [51, 52],
  'zoo/DeutscheTelekom.gml': [39, 62],
  'zoo/DeutscheTelekom.graphml': [39, 62],
  'zoo/Geant2012.gml': [40, 61],
  'zoo/Geant2012.graphml': [40, 61],
  'zoo/Kdl.gml': [754, 899],
  'zoo/Kdl.graphml': [754, 899],
  'zoo/Ntt.gml': [47, 216],
  'zoo/Ntt.graphml': [47, 216],
};

t.test('every router and parallel link of each real file is kept', needsShared(), async (t) => {
  for (const [name, size] of Object.entries(SIZES)) {
    const { routers, links } = planOf({ topology: topologyOf(name) });
    t.same([routers.length, links.length], size, name);
  }
});

t.test('the same network in two formats is the same plan', needsShared(), async (t) => {
  const linksOf = (name) => {
    const { routers, links } = planOf({ topology: topologyOf(name) });
    return links
      .map(
        ({ ends }) =>
          `${ends.map(({ router }) => routers[router].name).sort()} ${ends[0].impairment.delayMs}`,
      )
      .sort();
  };
  for (const stem of ['Abilene', 'Cudi', 'Ntt', 'Geant2012'])
    t.same(linksOf(`zoo/${stem}.gml`), linksOf(`zoo/${stem}.graphml`), stem);
  t.same(linksOf('sndlib/germany50.txt'), linksOf('sndlib/germany50.xml'));
  t.same(linksOf('repetita/rf3967_real_hard.graph'), linksOf('rocketfuel/3967/weights.intra'));
});

t.test('New York is 1,146 km from Chicago', needsShared(), async (t) => {
  const { links } = planOf({ topology: topologyOf('zoo/Abilene.graphml') });
  t.equal(
    Math.round(links.find(({ name }) => name === 'New York-Chicago').ends[0].impairment.delayMs * 200),
    1146,
  );
});

// scripts/converge-topologies.ts runs them all.
for (const name of [
  'zoo/Abilene.gml',
  'zoo/DeutscheTelekom.graphml',
  'zoo/Cudi.gml',
  'repetita/Geant2012.graph',
  'sndlib/abilene.txt',
]) {
  t.test(`${name} converges in sim`, needsShared(), async (t) => {
    const { result } = await simulate({ topology: topologyOf(name) });
    t.same([result.metrics.converged, result.notConverged], [true, []]);
  });
}
