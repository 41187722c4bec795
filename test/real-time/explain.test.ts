import t from 'tap';
import { RUNTIMES } from '../../orchestrator/runtimes/index.js';
import { needsPeers } from '../interop/drill.js';
import { PLANTS, scenarioOf } from '../support/planted-losses.js';
import { REAL_TIME, needsRuntime } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const causes = Object.keys(PLANTS);
const scenario = scenarioOf(causes.map((cause, index) => PLANTS[cause](`a${index}`, `b${index}`)));

function isFound(t, { losses }, { fidelity }, cause, event, message) {
  const loss = losses.find(({ link }) => link === `a${event}-b${event}`);
  // BFD tells the other end at once, and either router may be the first to act.
  const router = cause === 'bfd' ? new RegExp(`^[ab]${event}$`) : `a${event}`;
  // A host that holds a router up for seconds makes a cause of its own.
  if (loss?.cause !== cause && fidelity.warnings.some((warning) => /stalled/.test(warning)))
    t.ok(loss, message);
  else t.match(loss, { cause, router, setOffBy: { event } }, message);
}

for (const name of REAL_TIME) {
  t.test(`each planted cause is found in ${name}`, { ...(await needsRuntime(name)) }, async (t) => {
    const { explanation, result } = await simulate(scenario, { runtime: await RUNTIMES[name]() });
    causes.forEach((cause, event) => isFound(t, explanation, result, cause, event, cause));
  });
}

t.test('FRR and BIRD are explained from outside', { ...(await needsPeers('netns')) }, async (t) => {
  const withPeer = (plant, side, kind) => ({
    ...plant,
    routers: plant.routers.map((router, index) => (index === side ? { name: router, kind } : router)),
  });
  const cases = ['frr', 'bird'].flatMap((kind) => [
    ['hellos-lost', 0, kind],
    ['hellos-lost', 1, kind],
    ['hellos-unsent', 0, kind],
  ]);
  const plants = cases.map(([cause, side, kind], index) =>
    withPeer(PLANTS[cause](`a${index}`, `b${index}`), side, kind),
  );
  const defaults = { router: { ospf: { helloInterval: '1s', deadInterval: '4s' } } };
  // Events wait for the routers' hold-down on new LSAs, which is 5 s.
  const events = plants.flatMap((plant) => plant.events).map((event) => ({ ...event, at: '6s' }));
  const { explanation, result } = await simulate(scenarioOf(plants, { defaults, events, duration: '15s' }), {
    runtime: await RUNTIMES.netns(),
  });
  cases.forEach(([cause, side, kind], event) =>
    isFound(
      t,
      explanation,
      result,
      cause,
      event,
      `${cause}, with ${kind} as the ${side ? 'sender' : 'receiver'}`,
    ),
  );
});
