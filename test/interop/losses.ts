import { run } from '../../orchestrator/index.js';
import { network } from './networks.js';

/** Longer than the dead interval, and than a daemon needs to be Full again afterwards. */
const STEP_SECONDS = 15;

/**
 * A whole run. Events end the adjacencies between a peer and `o-cut` in every way. Then the link to `o-lossy`
 * loses all but one packet in a million, which is an impairment and so the only loss that counts.
 */
export async function countedLosses(t, runtime, letter) {
  const cut = { type: 'link-down', links: ['cut'] };
  const events = [
    { ...cut, for: '1s' },
    { ...cut, for: '8s', silent: true },
    { type: 'router-down', routers: [letter], for: '1s' },
    { type: 'database-loss', routers: [letter] },
    { type: 'router-id-change', routers: [letter] },
    { type: 'database-loss', routers: ['o-cut'] },
    { type: 'link-change', links: ['lossy'], loss: '99.9999%', for: '10s' },
  ].map((event, n) => ({ at: `${n * STEP_SECONDS}s`, ...event }));
  const links = ['cut', 'lossy'].map((name) => ({ name, ends: [`o-${name}`, letter] }));
  const { result } = await run(network(['o-cut', letter, 'o-lossy'], { links }, { events }), { runtime });
  t.has(result.metrics, { converged: true, adjacencyLosses: 1 });
  t.has(result.byRouter, [{ adjacencyLosses: 0 }, {}, { adjacencyLosses: 1 }]);
}
