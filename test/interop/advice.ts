import { advise, run } from '../../orchestrator/index.js';
import { folderWith } from '../support/scenario-files.js';

/** For 5 s next to nothing crosses r1-r2, which is longer than the dead interval. */
const BLACKOUT = {
  topology: { generate: 'ring', routers: 3 },
  defaults: { router: { ospf: { helloInterval: '1s' } } },
  events: [{ at: '1s', type: 'link-change', links: ['r1-r2'], loss: '99.99%', for: '5s' }],
  timeout: '40s',
  expect: { converged: true, adjacencyLosses: 0 },
};

/** A network of real daemons fails, and passes with the remedy that was found for them in `sim`. */
export async function adviceHolds(t, runtime, kind) {
  const { result } = await advise(BLACKOUT, { for: kind, remedies: 1, out: folderWith(t, {})() });
  const [{ sets, config }] = result.remedies;
  const real = async (more, trust) =>
    (await run(BLACKOUT, { runtime, trust, sets: [`defaults.router.kind=${kind}`, ...more] })).result;
  t.match(await real([]), { status: 'failed', metrics: { adjacencyLosses: 1 } }, 'as it is, it fails');
  t.match(await real(sets), { status: 'passed' }, `it passes with ${sets}`);
  const at = folderWith(
    t,
    Object.fromEntries(config.map(({ lines }, index) => [`${index}.conf`, lines.join('\n')])),
  );
  const overrides = config.map(({ routers }, index) => ({ routers, config: at(`${index}.conf`) }));
  t.match(
    await real([`overrides=${JSON.stringify(overrides)}`], true),
    { status: 'passed' },
    'and with the lines as printed',
  );
}
