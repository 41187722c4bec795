import t from 'tap';
import { advise, run } from '../../../../orchestrator/index.js';
import { here, ring } from './networks.js';

const QUICK = { repeat: 2, remedies: 1 };
const SILENT_CUT = {
  defaults: { link: { delay: '1ms' } },
  events: [{ at: '1s', type: 'link-down', links: ['r1-r2'], silent: true }],
  expect: { convergenceSeconds: { max: 10 } },
};
/** For 6 s, nothing gets through on r3-r4. */
const BLACKOUT = {
  events: [{ at: '1s', type: 'link-change', links: ['r3-r4'], loss: '99.9%', for: '6s' }],
  expect: { adjacencyLosses: 0 },
};
const passes = async (scenario, sets, seed) =>
  (await run(scenario, { runtime: 'sim', sets, seed })).result.status;

t.test('quicker Hellos mend a slow detection, on the one link, with the lines for FRR', async (t) => {
  const scenario = ring(4, SILENT_CUT);
  const { result } = await advise(scenario, { ...here(t), ...QUICK, remedies: 2, for: 'frr' });
  const [hellos, bfd] = result.remedies;
  t.same(
    hellos.sets,
    ['overrides.+={"links":["r1-r2"],"ospf":{"helloInterval":"2s"}}'],
    'dead in 8 s; 5 s would be 20 s',
  );
  t.same(hellos.everywhere, ['defaults.router.ospf.helloInterval=2s']);
  t.match(hellos.confirmed, { seeds: [2, 3], runs: 2, without: { runs: 2, passed: 0 } });
  // Six ends send every 10 s and two every 2 s, where eight sent every 10 s.
  const { before, after } = hellos.price;
  t.ok(Math.abs(before.packetsPerSecond - 0.8) < 0.1 && Math.abs(after.packetsPerSecond - 1.6) < 0.15);
  t.match(hellos.config[0], {
    routers: ['r1', 'r2'],
    lines: ['! link r1-r2', /^interface /, '  ip ospf hello-interval 2', '  ip ospf dead-interval 8', 'exit'],
  });
  t.match(bfd.changes, [{ ospf: { bfd: { interval: '1s' } } }]);
  t.match(
    bfd.config[0].lines.join('\n'),
    /^bfd\n {2}profile (\w+)\n[^]*receive-interval 1000[^]*ip ospf bfd profile \1/,
  );
  t.notOk(result.tried.settings.includes('packetPriority'), 'FRR has none');
  for (const { sets } of result.remedies) t.equal(await passes(scenario, sets, 77), 'passed');
});

t.test('a longer dead interval is not free, and wins over what a link sets', async (t) => {
  const scenario = ring(4, { ...BLACKOUT, overrides: [{ links: 'all', ospf: { deadInterval: '4s' } }] });
  const { result } = await advise(scenario, { ...here(t), ...QUICK, for: 'bird', everywhere: true });
  const [{ sets, price, config }] = result.remedies;
  t.same(sets, ['overrides.+={"links":"all","ospf":{"deadInterval":"8s"}}']);
  t.equal(Math.round(price.after.silentCutSeconds - price.before.silentCutSeconds), 4);
  t.match(config[0].lines.join('\n'), /interface "\w+" \{\n +hello 1; dead 8; wait 8;\n +\};/);
});

t.test('two scenarios that need different things get two changes', async (t) => {
  const leak = ring(4, {
    events: [{ type: 'inject-externals', routers: ['r1'], count: 40 }],
    defaults: { router: { ospf: { helloInterval: '1s', maxLsasPerUpdate: 1 } } },
    expect: { packetsSent: { max: 100 } },
  });
  const scenarios = [ring(4, BLACKOUT), leak];
  const { result } = await advise(scenarios, { ...here(t), ...QUICK, everywhere: true });
  const [{ sets }] = result.remedies;
  t.equal(sets.length, 2);
  for (const scenario of scenarios) t.equal(await passes(scenario, sets), 'passed');
  for (const one of sets)
    t.ok((await Promise.all(scenarios.map((each) => passes(each, [one])))).includes('failed'));
});

t.test('ending the run sooner is no remedy for an outage that is never mended', async (t) => {
  // Each router loses the other's loopback until the run ends: for 4 s, or for 1 s with a dead interval of 1 s.
  const scenario = ring(2, {
    topology: { generate: 'line', routers: 2 },
    events: [{ type: 'link-down', links: 'all' }],
    expect: { prefixOutageSeconds: { max: 4 } },
  });
  t.equal(await passes(scenario, ['defaults.router.ospf.helloInterval=250ms']), 'passed');
  const { result } = await advise(scenario, { ...here(t), ...QUICK, for: 'frr', budget: 20 });
  t.match(result, { status: 'failed', remedies: { length: 0 } });
  t.match(result.notes.join(), /takes another link, not a setting/);
});

t.test('a drain is no remedy, but is mentioned where it would do', async (t) => {
  const events = [{ type: 'router-down', routers: ['r2'] }];
  const scenario = ring(4, { events, expect: { peakPairsCutOff: 0 } });
  const { result } = await advise(scenario, { ...here(t), ...QUICK, for: 'bird', budget: 2 });
  t.same(result.remedies, []);
  t.match(result.notes.join(), /budget ran out.*also passes with a "drain" event for r2/);
});

t.test('a scenario that does not fail is refused', async (t) => {
  await t.rejects(advise(ring(3), here(t)), /has no "expect"/);
  await t.rejects(advise(ring(3, { expect: { converged: true } }), here(t)), /does not fail/);
  await t.rejects(advise(ring(3, BLACKOUT), { ...here(t), for: 'cisco' }), /Choose from frr and bird/);
});
