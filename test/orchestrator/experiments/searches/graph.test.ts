import t from 'tap';
import { Graph } from '../../../../orchestrator/experiments/searches/graph.js';
import { cutsOf } from '../../../../orchestrator/experiments/searches/hunt/cuts.js';
import { UnionFind } from '../../../../orchestrator/model/union-find.js';
import { loadScenarioObject } from '../../../../orchestrator/planner/load.js';

function graphOf(topology, seed = 1) {
  const { plan, resolved } = loadScenarioObject({ topology, seed });
  return new Graph({ plan, scenario: resolved });
}

/** The routers outside the largest piece, by joining up all that is left. */
function parted(graph, gone) {
  const joined = new UnionFind();
  for (const [vertex, others] of graph.neighbors.entries())
    for (const other of others)
      if (!gone.includes(vertex) && !gone.includes(other)) joined.union(vertex, other);
  const left = [...graph.parts.keys()].filter((vertex) => graph.isRouter(vertex) && !gone.includes(vertex));
  const sizes = left.map((a) => left.filter((b) => joined.find(a) === joined.find(b)).length);
  return left.length - Math.max(...sizes);
}

t.test('the cuts of one and of two are those that trying every one finds', async (t) => {
  for (let seed = 1; seed <= 10; seed++) {
    const graph = graphOf({ generate: 'waxman', routers: 12, links: 15 }, seed);
    const all = [...graph.parts.keys()];
    const found = (size) => cutsOf(graph, all, size).map(({ vertices, cutOff }) => `${vertices} ${cutOff}`);
    const singles = all.filter((vertex) => parted(graph, [vertex]) > 0);
    const others = all.filter((vertex) => !singles.includes(vertex));
    const pairs = others.flatMap((a) =>
      others.flatMap((b) => (a < b && parted(graph, [a, b]) > 0 ? [[a, b]] : [])),
    );
    t.same(found(1).sort(), singles.map((vertex) => `${vertex} ${parted(graph, [vertex])}`).sort());
    t.same(found(2).sort(), pairs.map((pair) => `${pair} ${parted(graph, pair)}`).sort());
    t.same(
      all.map((vertex) => graph.cutOffBy(vertex).length),
      all.map((vertex) => parted(graph, [vertex])),
    );
  }
});

t.test('load counts the shortest paths over each link, and equal paths share', async (t) => {
  t.same(graphOf({ generate: 'line', routers: 4 }).load().slice(4), [2 * 3, 2 * 2 * 2, 2 * 3]);
  t.same(graphOf({ generate: 'ring', routers: 4 }).load().slice(4), [4, 4, 4, 4]);
});
