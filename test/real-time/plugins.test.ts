import t from 'tap';
import { run } from '../../orchestrator/index.js';
import { COUNTING, THROWING } from '../support/plugins.js';
import { needsRuntime, quick, QUICK, REAL_TIME } from '../support/real-time.js';
import { folderWith } from '../support/scenario-files.js';

const scenario = quick(
  { generate: 'line', routers: 2 },
  { plugins: ['mine.ts'], events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 10 }] },
  { ospf: { ...QUICK, mine: true } },
);

for (const runtime of REAL_TIME) {
  t.test(`a plug-in runs unchanged in ${runtime}`, await needsRuntime(runtime), async (t) => {
    const resultOf = async (source) =>
      (
        await run(folderWith(t, { 'mine.ts': source, 's.json': scenario })('s.json'), {
          runtime,
          trust: true,
        })
      ).result;
    const [counted, failed] = await Promise.all([COUNTING, THROWING].map(resultOf));
    t.match(counted, { metrics: { converged: true }, counters: { 'mine:seen': 10 } });
    t.match(failed, {
      status: 'error',
      pluginFailure: {
        file: 'mine.ts',
        line: 6,
        router: 'r2',
        seconds: Number,
        message: 'no externals here',
      },
    });
  });
}
