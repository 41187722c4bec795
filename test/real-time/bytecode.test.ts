import { readFileSync } from 'node:fs';
import t from 'tap';
import { IMAGE_FOLDER } from '../../orchestrator/runtimes/docker/image.js';
import { dockerRuntime } from '../../orchestrator/runtimes/docker/index.js';
import { netnsRuntime } from '../../orchestrator/runtimes/netns/index.js';
import { commandOf, routerProgram } from '../../orchestrator/runtimes/real-time/router-kinds.js';
import { LAB_OPTIONS } from '../support/lab.js';
import { planOf } from '../support/plans.js';
import { needsRuntime } from '../support/real-time.js';

const plan = planOf({ topology: { routers: ['a', 'b'], links: [['a', 'b']] } });

async function check(t, runtime, commandIn) {
  const lab = await runtime.start(plan, LAB_OPTIONS);
  t.teardown(() => lab.stop());
  const [node, ...args] = commandIn(lab);
  t.match(await lab.exec(0, [node, ...args, '--check']), { exitCode: 0 }, 'V8 takes the bytecode');
  t.match(await lab.exec(0, [node, args.at(-1), '--check']), { exitCode: 1 }, 'but not under other flags');
}

t.test('netns: routers start from bytecode', await needsRuntime('netns'), (t) =>
  check(t, netnsRuntime, ({ processes }) =>
    readFileSync(`/proc/${processes.routers[0].pid}/cmdline`, 'utf8').split('\0').filter(Boolean),
  ),
);

t.test('docker: routers start from bytecode', await needsRuntime('docker'), (t) =>
  check(t, dockerRuntime, () => ['node', ...commandOf(routerProgram('stormlab'), IMAGE_FOLDER)]),
);
