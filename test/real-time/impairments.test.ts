import t from 'tap';
import { dockerRuntime } from '../../orchestrator/runtimes/docker/index.js';
import { netnsRuntime } from '../../orchestrator/runtimes/netns/index.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { needsPrograms } from '../support/needs.js';
import { needsRoot, needsRuntime } from '../support/real-time.js';
import { judgeCpu, judgeLink, measure, MEASURED } from './measurements.js';

process.env.STORMLAB_IMPAIR = 'relay';

const { plan } = loadScenarioObject(MEASURED);
const netns = { ...needsPrograms('ping'), ...needsRoot(), ...(await needsRuntime('netns')) };

t.test('netns: the relay and the CPU limit do what the scenario says', { ...netns }, async (t) => {
  const { impairment, link, cpu } = await measure(netnsRuntime, plan, { link: true });
  t.equal(impairment, 'relay');
  judgeLink(t, link);
  t.same(link.warnings, [], 'the relay gives any jitter');
  judgeCpu(t, cpu);
});

t.test('docker: the CPU limit holds', await needsRuntime('docker'), async (t) => {
  judgeCpu(t, (await measure(dockerRuntime, plan, { link: false })).cpu);
});
