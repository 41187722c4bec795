import t from 'tap';
import { needsPrograms } from '../support/needs.js';
import { needsRoot, needsRuntime, REAL_TIME } from '../support/real-time.js';
import { judgeLink, measureCpu, measureLink } from './measurements.js';

process.env.STORMLAB_IMPAIR = 'relay';

const pinging = { ...needsPrograms('ping'), ...needsRoot(), ...(await needsRuntime('netns')) };

t.test('the relay does to a link what the scenario says', pinging, async (t) => {
  const figures = await measureLink(t, 'netns');
  t.equal(figures.impairment, 'relay');
  judgeLink(t, figures);
});

for (const runtime of REAL_TIME) {
  const options = { ...(runtime === 'netns' && needsRoot()), ...(await needsRuntime(runtime)) };
  t.test(`${runtime}: a busy router with "cpu": 0.05 gets a twentieth of a core`, options, async (t) => {
    const { used } = await measureCpu(t, runtime, 0.05);
    t.ok(used > 0.02 && used < 0.06, `it used ${used}`);
  });
}
