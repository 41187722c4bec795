import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { socketPathOf } from '../../orchestrator/runtimes/docker/connect.js';
import { acquireEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { needs } from '../support/needs.js';
import { needsRuntime, scratch, stormlab } from '../support/real-time.js';

/** Docker's plugin, or else the older program of its own. */
async function findCompose() {
  for (const [program, ...words] of [['docker', 'compose'], ['docker-compose']]) {
    if (!(await execa(program, [...words, 'version'], { reject: false })).failed) return { program, words };
  }
  return {};
}

const { program, words } = await findCompose();
const options = {
  ...needs(program ? null : 'Docker Compose is not installed'),
  ...(await needsRuntime('docker')),
};

t.test(
  '`docker compose run --rm storm` leaves its results in a folder of the host',
  { ...options },
  async (t) => {
    const runs = scratch(t);
    const engine = await acquireEngine();
    const env = { DOCKER_HOST: engine.endpoint.url };
    const { base } = JSON.parse((await stormlab(['image', '--json'], { env })).stdout);
    const compose = (...args) =>
      execa(program, [...words, '--project-name', `stormlab-test-${process.pid}`, ...args], {
        cwd: PACKAGE_ROOT,
        env: {
          ...env,
          STORMLAB_BASE_IMAGE: base,
          STORMLAB_DOCKER_SOCKET: socketPathOf(engine.endpoint),
          STORMLAB_RUNS: runs,
        },
        stdin: 'ignore',
        reject: false,
      });
    t.teardown(() => compose('down', '--volumes').finally(engine.release));

    const { exitCode, stdout, stderr } = await compose('run', '--rm', 'storm');
    t.equal(exitCode, 0, 'it passes', { stdout, stderr });
    const result = JSON.parse(readFileSync(join(runs, readdirSync(runs)[0], 'result.json'), 'utf8'));
    t.match(result, { runtime: 'docker', status: 'passed', routers: 8, metrics: { converged: true } });
  },
);
