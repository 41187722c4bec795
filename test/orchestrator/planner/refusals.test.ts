import { readdirSync } from 'node:fs';
import t from 'tap';
import { load, run, sweep, threshold } from '../../../orchestrator/index.js';
import { METRIC_NAMES } from '../../../orchestrator/model/metrics.js';
import { openScenario } from '../../../orchestrator/planner/live.js';
import { needsRuntime, stormlab } from '../../support/real-time.js';
import { folderWith, refusalOf } from '../../support/scenario-files.js';
import { simulate } from '../../support/simulate.js';

const leak = { type: 'inject-externals', routers: ['r1'], count: 3 };
const ours = { topology: { generate: 'line', routers: 3 }, events: [leak] };
const peers = { ...ours, overrides: [{ routers: ['r2', 'r3'], kind: 'bird' }] };
const BLIND = `{
  "topology": { "generate": "line", "routers": 3 },
  "events": [${JSON.stringify(leak)}],
  "defaults": { "router": { "kind": "bird" } },
  "expect": { "converged": true,
    "spfSeconds": { "max": 9 } }
}`;

t.test('every command refuses an expectation that cannot be measured, and writes nothing', async (t) => {
  const at = folderWith(t, { 'blind.json': BLIND });
  const [file, out] = [at('blind.json'), at('out')];
  const message = /blind.json:6:5 {2}expect.spfSeconds: this cannot be measured.* "r1" is of kind "bird"/;
  for (const args of [
    ['validate', file],
    ['run', file, '--out', out],
    ['sweep', file, '--out', out, '--vary', 'defaults.router.kind=stormlab,bird'],
    ['threshold', file, '--out', out, '--search', 'events.0.count=1..9', '--survive', 'expect'],
  ])
    t.match(await stormlab(args), { exitCode: 2, stderr: message }, args[0]);
  const error = { name: 'InputError', message };
  t.throws(() => load(file), error);
  await t.rejects(run(file, { out }), error);
  await t.rejects(sweep(file, { out }), error);
  await t.rejects(threshold(file, { out, search: { path: 'events.0.count', from: '1', to: '9' } }), error);
  t.same(readdirSync(at()), ['blind.json']);
  t.equal(openScenario(file).plan.routers.length, 3, 'a live lab judges nothing, and opens');
});

t.test('null may be expected, and so may what is seen of peers from outside', async (t) => {
  t.same(load({ ...peers, expect: { spfSeconds: null, peakQueueDepth: { equals: null } } }).warnings, []);
  t.same(load({ ...peers, expect: { adjacencyLosses: 0, retransmissions: { max: 9 } } }).warnings, []);
});

t.test('in sim, exactly the metrics that a run leaves null are refused', async (t) => {
  const alone = { topology: { routers: ['r1'] }, events: [leak] };
  for (const scenario of [ours, alone, { topology: ours.topology }]) {
    const { metrics } = (await simulate(scenario)).result;
    for (const metric of METRIC_NAMES.filter((name) => name !== 'converged')) {
      const check = () => load({ ...scenario, expect: { [metric]: { min: 0 } } });
      if (metrics[metric] === null) t.match(refusalOf(check), 'cannot be measured', metric);
      else t.same(check().warnings, [], metric);
    }
  }
  const quiet = { topology: ours.topology, duration: '1m', expect: { floodingDelayMaxSeconds: { max: 1 } } };
  t.match(load(quiet).warnings, [/no event floods an LSA/]);
});

/** Both must refuse, in the same words. */
async function refusedAlike(t, scenario, flags, exitCode, message, env = {}) {
  const at = folderWith(t, { 'net.json': scenario });
  const [validated, ran] = await Promise.all([
    stormlab(['validate', at('net.json'), ...flags], { env }),
    stormlab(['run', at('net.json'), '--out', at('out'), ...flags], { env }),
  ]);
  t.match(validated, { exitCode, stdout: /^$/, stderr: message });
  t.match(ran, { exitCode, stderr: message });
}

t.test('validate refuses what run would', async (t) => {
  const placed = /net.json:\d+:\d+ {2}overrides\[0\].kind: Router "r2" is of kind "bird", a real daemon/;
  await refusedAlike(t, { ...peers, runtime: 'sim' }, [], 2, placed);
  await refusedAlike(t, { ...peers, runtime: 'netns' }, ['--runtime', 'sim'], 2, placed);
  await refusedAlike(t, ours, ['--runtime', 'smi'], 2, /There is no runtime "smi"/);
});

const vast = { topology: { generate: 'grid', rows: 30, columns: 30 }, events: [{ ...leak, count: 2e6 }] };

t.test('a network too large for the machine is refused once its runtime is named', async (t) => {
  await refusedAlike(t, { ...vast, runtime: 'sim' }, [], 3, /needs at least .* GB of memory/);
  const at = folderWith(t, { 'net.json': vast });
  t.match(await stormlab(['validate', at('net.json')]), {
    exitCode: 0,
    stderr: /Warning: .* it would not start in \w+, the default on this machine: .* GB of memory/,
  });
});

t.test('with no engine, a peer is refused, and a file that names docker is warned of', async (t) => {
  const at = folderWith(t, { 'net.json': { ...ours, runtime: 'docker' } });
  const env = { DOCKER_HOST: `unix://${at('absent.sock')}` };
  await refusedAlike(t, peers, [], 2, /sim cannot run/, env);
  await refusedAlike(t, ours, ['--runtime', 'docker'], 3, /docker cannot run here/, env);
  t.match(await stormlab(['validate', at('net.json')], { env }), {
    exitCode: 0,
    stderr: /Warning: .* it would not start on this machine: docker cannot run here/,
  });
});

t.test("validate makes a real-time runtime's checks", await needsRuntime('netns'), async (t) => {
  const netns = ['--runtime', 'netns'];
  await refusedAlike(t, vast, netns, 3, /900 routers with up to .* GB of memory/);
  await refusedAlike(t, ours, netns, 2, /STORMLAB_IMPAIR is "tc"/, { STORMLAB_IMPAIR: 'tc' });
  const at = folderWith(t, { 'net.json': { ...ours, runtime: 'swarm' } });
  t.match(await stormlab(['validate', at('net.json'), ...netns]), { exitCode: 0, stderr: /^$/ });
});
