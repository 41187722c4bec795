import { isDeepStrictEqual } from 'node:util';
import t from 'tap';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';
import { howToRepeatSmall, seeds } from './seeds.js';

/** A TE LSA's unreserved bandwidth, which `reroutedLinks` changes at random as adjacencies come up. */
const RESERVATIONS = /00080020.{64}/;

/** Without those, ages and sequence numbers, which tell only of how a network came to rest. */
function lsdbOf(node) {
  const live = [...node.hosted.router.instance.database.all()].filter(({ flushed }) => !flushed);
  const describe = ({ scope, type, id, advertisingRouter, options, doesNotAge, body }) =>
    [scope, type, id, advertisingRouter, options, doesNotAge, Buffer.from(body).toString('hex')]
      .join(' ')
      .replace(RESERVATIONS, '');
  return live.map(describe).sort();
}

async function atRest(scenario, coldStart) {
  let lsdbs;
  const { result, plan, routes } = await simulate(
    { ...scenario, coldStart, events: [] },
    { beforeStop: async (lab) => void (lsdbs = lab.nodes.map(lsdbOf)) },
  );
  return { converged: result.metrics.converged, lsdbs, routes: plan.routers.map(({ name }) => routes(name)) };
}

for (const seed of seeds('1-60')) {
  const scenario = drawScenario(seed);
  const [full, skipped] = [await atRest(scenario, 'full'), await atRest(scenario, 'skip')];
  const isSame = t.same(
    skipped,
    { ...full, converged: true },
    `seed ${seed} has a full start's LSDBs and routes`,
  );
  const differs = async (smaller) =>
    !isDeepStrictEqual(await atRest(smaller, 'skip'), {
      ...(await atRest(smaller, 'full')),
      converged: true,
    });
  if (!isSame) t.comment(await howToRepeatSmall({ ...scenario, coldStart: 'skip' }, differs));
}
