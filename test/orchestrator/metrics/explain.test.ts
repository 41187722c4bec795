import t from 'tap';
import { runPlan } from '../../../orchestrator/experiments/run-plan.js';
import { helloFates } from '../../../orchestrator/metrics/explain/hellos.js';
import { HostHistory } from '../../../orchestrator/metrics/explain/host-history.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';
import { PLANTS, TIMERS, scenarioOf } from '../../support/planted-losses.js';
import { simulate } from '../../support/simulate.js';

const planted = (cause, more) => scenarioOf([PLANTS[cause]('a', 'b')], more);
const firstLossOf = async (scenario) => (await simulate(scenario)).explanation.losses[0];

const EVIDENCE = {
  'hellos-queued':
    /^a heard nothing from b for 4 s; 3 Hellos had arrived and waited.* updates.*mostly externals from b$/,
  'hellos-dropped': /^a heard nothing from b for 4 s; \d Hellos had arrived and found its queue full/,
  'hellos-unsent': /^a heard nothing from b for 4 s; b sent no Hello for [67](\.\d+)? s, most of it in SPF/,
  'hellos-lost':
    /^a heard nothing from b for 4 s; b sent Hellos .* the link, which loses 99.999% of its packets$/,
  bfd: /^a's BFD session with b went down/,
  shed: /^a shed its adjacency with b under high congestion; .* updates.*mostly externals from b$/,
};

for (const [cause, evidence] of Object.entries(EVIDENCE)) {
  t.test(`${cause}, once planted, is found and put down to its event`, async (t) => {
    for (const seed of [1, 2, 3]) {
      // A harmless event comes before it, and another after.
      const decoy = (at) => ({ at, type: 'inject-externals', routers: ['c'], count: 1 });
      const bystanders = { routers: ['c', 'd'], links: [['c', 'd']], events: [decoy('0s'), decoy('1100ms')] };
      const { explanation, result, log } = await simulate(
        scenarioOf([bystanders, PLANTS[cause]('a', 'b')], { seed }),
      );
      const { seconds } = log.find(({ loss }) => loss === true);
      const expected = { number: 1, seconds, link: 'a-b', router: 'a', neighbor: 'b', cause, evidence };
      t.match(explanation.losses[0], { ...expected, setOffBy: { event: 2 } });
      t.equal(explanation.total, result.metrics.adjacencyLosses);
      t.same(result.firstLoss, explanation.losses[0]);
    }
  });
}

t.test('a Database Description that comes again long after the exchange is exchange-failed', async (t) => {
  const { explanation } = await simulate({
    topology: { routers: ['a', 'b'], links: [['a', 'b']] },
    defaults: { router: { ospf: { ...TIMERS, deadInterval: '40s' } } },
    events: [
      { at: '0s', type: 'link-change', links: 'all', delay: '2s', jitter: '2s', duplicate: '100%' },
      { at: '1s', type: 'flap', links: 'all', period: '60s', times: 10 },
    ],
  });
  t.match(explanation.causes[0], { cause: 'exchange-failed' });
  t.match(explanation.losses.find(({ cause }) => cause === 'exchange-failed').evidence, /out of sequence/);
});

t.test('a line that is too slow loses Hellos behind the LSAs of an event', async (t) => {
  const links = [{ ends: ['a', 'b'], rate: '64kbit' }];
  const events = [{ at: '1s', type: 'inject-externals', routers: ['b'], count: 3000 }];
  t.match(await firstLossOf(scenarioOf([{ routers: ['a', 'b'], links, events }], { duration: '20s' })), {
    cause: 'hellos-lost',
    evidence: /carries 64 kbit\/s; b awaited acknowledgements of [\d,]+ (LSAs, mostly )?externals from b/,
    setOffBy: { event: 0, basis: 'lsas' },
  });
});

t.test('what the evidence does not show is unknown', async (t) => {
  const { seconds } = await firstLossOf(planted('hellos-lost'));
  t.match(
    await firstLossOf(planted('hellos-lost', { duration: `${Math.ceil(1000 * seconds)}ms` })),
    { cause: 'unknown', evidence: /b did not report whether it had sent/ },
    'the run ends before the sender has noticed',
  );

  const silence = { fromMs: 0, untilMs: 4000, waitingMs: [], dropped: 0, untraced: 0 };
  const ownHellos = { intervalMs: 1000, knownFromMs: null, gaps: [] };
  const far = {
    router: 1,
    settings: { helloIntervalMs: 1000 },
    impairment: null,
    report: { evidence: { ownHellos } },
  };
  const fatesWith = (host, waitingMs = [], atMs = 4000) => {
    const hosts = [new HostHistory(), new HostHistory()];
    hosts[0].note({ untilMs: 2000, host });
    return helloFates({ near: { router: 0, report: { atMs } }, far }, { ...silence, waitingMs }, hosts);
  };
  t.has(fatesWith({ socketDrops: 0, stalls: [] }), { fate: 'lost', doubt: null });
  t.has(fatesWith({ socketDrops: 7, stalls: [] }), { fate: 'lost', doubt: 'socket-drops' });
  t.has(fatesWith({ stalls: [{ atMs: 500, lengthMs: 1400 }] }), { fate: 'lost', doubt: 'stall' });
  // Five Hellos are read at 5.5 s, and at most two can have been sent since 4 s.
  t.has(fatesWith({ stalls: [] }, Array(5).fill(5500), 5500), { fate: 'inSocket', counts: { inSocket: 3 } });
});

t.test("a virtual link's Hellos are found among those of its transit area", async (t) => {
  const { explanation } = await simulate({
    topology: {
      routers: ['a', 'b', 'c', { name: 'd', processing: { lsa: '10ms' } }, 'e'],
      links: [
        ['a', 'b'],
        { ends: ['b', 'c'], area: 1 },
        { ends: ['c', 'd'], area: 1 },
        { ends: ['d', 'e'], area: 2 },
      ],
    },
    virtualLinks: [{ ends: ['b', 'd'], area: 1 }],
    defaults: { router: { ospf: TIMERS } },
    overrides: [{ links: ['c-d', 'd-e'], ospf: { deadInterval: '40s' } }],
    events: [{ at: '1s', type: 'inject-externals', routers: ['a'], count: 600 }],
    duration: '10s',
  });
  t.match(explanation.losses[0], { link: null, router: 'd', neighbor: 'b', cause: 'hellos-queued' });
});

t.test('a loss whose router-LSAs overload another router feeds the loss there', async (t) => {
  // Each link of a router-LSA costs d 2.5 s. The first loss makes b, which still has two, originate one.
  const { explanation } = await simulate({
    topology: {
      routers: ['a', 'b', 'c', { name: 'd', processing: { routerLsaLink: '2500ms' } }, 'x'],
      links: [
        ['a', 'b'],
        ['a', 'x'],
        ['b', 'x'],
        ['b', 'c'],
        ['c', 'd'],
      ],
    },
    defaults: { router: { ospf: TIMERS } },
    overrides: [{ routers: ['x'], externals: 1 }],
    events: [
      { at: '0s', type: 'inject-externals', routers: ['x'], count: 1 },
      { at: '1s', type: 'link-change', links: ['a-b'], loss: '99.999%' },
    ],
    duration: '30s',
  });
  const [first, second] = explanation.losses;
  t.match(first, { link: 'a-b', cause: 'hellos-lost', setOffBy: { event: 1, basis: 'link' } });
  t.match(second, { link: 'c-d', fedBy: [1], setOffBy: { event: 1, basis: 'losses' } });
});

t.test('the first remedy for each cause ends it, and one that is on already is not offered', async (t) => {
  const run = async (cause, sets) =>
    (await runPlan(loadScenarioObject(planted(cause), { sets }).plan, { runtime: simRuntime })).explanation;
  for (const cause of ['hellos-queued', 'hellos-dropped', 'shed']) {
    const [{ set }] = (await run(cause, [])).causes[0].remedies;
    t.equal((await run(cause, [set])).total, 0, set);
  }
  const { causes } = await run('hellos-unsent', ['defaults.router.ospf.incrementalSpf=true']);
  t.notMatch(JSON.stringify(causes), /incrementalSpf/);
});

t.test('a long run counts every loss, and keeps the first thousand', async (t) => {
  const { explanation, metrics } = await simulate({
    topology: { routers: ['a', 'b'], links: [['a', 'b']] },
    defaults: { router: { ospf: { helloInterval: '500ms', deadInterval: '1s', retransmitInterval: '1s' } } },
    events: [{ at: '0s', type: 'link-change', links: 'all', loss: '30%' }],
    duration: '3h',
    sampleInterval: '1m',
  });
  t.ok(metrics.adjacencyLosses > 1000, `${metrics.adjacencyLosses} losses`);
  t.equal(explanation.losses.length, 1000);
  t.equal(
    explanation.causes.reduce((sum, { losses }) => sum + losses, 0),
    metrics.adjacencyLosses,
  );
  t.equal(explanation.causes[0].cause, 'hellos-lost');
  t.notOk(
    explanation.causes.some(({ cause }) => /queued|dropped|unsent/.test(cause)),
    'no router was busy',
  );
});
